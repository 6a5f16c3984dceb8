"""The CI workflow never publishes an earlier commit over a later one."""

import pytest
import yaml
from cases import ROOT
from commands import git, run

WORKFLOW = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text(encoding="utf-8"))
CHECK_ORDER = "tools/check_publish_order.sh"


def commands_of(job):
    return [step["run"] for step in WORKFLOW["jobs"][job]["steps"] if "run" in step]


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
