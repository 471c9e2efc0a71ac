import runpy
from pathlib import Path

from riskplanner.study import precompile


def test_the_bundles_trial_waits_for_what_the_window_compiles_last():
    script = runpy.run_path(Path(__file__).parents[2] / "packaging" / "smoke.py")
    assert script["LAST_COMPILED"] == (precompile.CORE[-1], precompile.USUAL[-1])
