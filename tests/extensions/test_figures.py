from cases import ROOT
from commands import assert_same_figures, make


def test_the_committed_extension_figures_are_current(tmp_path):
    result = make("extensions", f"OUT={tmp_path}")
    assert result.returncode == 0, result.stderr
    assert_same_figures(tmp_path, ROOT / "figures" / "extensions", rtol=2e-3, kinds=(".png",))
    assert {x.suffix for x in tmp_path.glob("wait_or_relay.*")} == {".png", ".pdf", ".svg", ".csv"}
