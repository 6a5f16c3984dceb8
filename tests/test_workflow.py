"""The CI workflow runs the conda route, and never publishes an earlier commit over a later one."""

import pytest
import yaml
from cases import ROOT
from commands import git, run

WORKFLOW = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text(encoding="utf-8"))
CHECK_ORDER = "tools/check_publish_order.sh"


def commands_of(job):
    return [step["run"] for step in WORKFLOW["jobs"][job]["steps"] if "run" in step]


def test_the_conda_job_runs_the_make_commands_of_the_manual():
    manual = (ROOT / "docs/running.md").read_text(encoding="utf-8").splitlines()
    documented = [line for line in manual if line.startswith("make ")]
    assert documented and commands_of("conda") == documented


def test_runs_that_publish_take_turns_and_check_the_order_first():
    assert WORKFLOW["concurrency"]["cancel-in-progress"] is False
    checkout = WORKFLOW["jobs"]["publish"]["steps"][0]
    assert checkout["with"]["fetch-depth"] == 0
    assert commands_of("publish")[0] == f"sh {CHECK_ORDER}"


@pytest.mark.parametrize(
    ("published", "allowed"),
    [(None, True), ("earlier", True), ("this", True), ("rewritten", True), ("later", False)],
)
def test_only_a_later_published_commit_stops_a_publication(tmp_path, published, allowed):
    def commit(subject):
        git("commit", "--allow-empty", "-m", subject, cwd=tmp_path)
        return git("rev-parse", "HEAD", cwd=tmp_path)

    git("init", cwd=tmp_path)
    hashes = {name: commit(name) for name in ("earlier", "this", "later")}
    hashes["rewritten"] = "1" * 40
    if published:
        step = commands_of("publish")[-1].replace("$GITHUB_SHA", hashes[published])
        subject = step.split('"')[1]
        git("update-ref", "refs/remotes/origin/colab", commit(subject), cwd=tmp_path)
    git("checkout", hashes["this"], cwd=tmp_path)

    result = run("sh", ROOT / CHECK_ORDER, cwd=tmp_path)
    assert (result.returncode == 0) == allowed
    assert (hashes["later"] in result.stderr) != allowed
