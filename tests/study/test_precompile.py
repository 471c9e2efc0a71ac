"""The process that compiles kernels at the window's first start."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.dispatcher import Dispatcher

import riskplanner as rp
from riskplanner.app.workers.processes import end, start_module
from riskplanner.simulation.jit.cache import kernel_folder, package_folder
from riskplanner.solvers.registry import SOLVERS
from riskplanner.solvers.single_machine import rules
from riskplanner.study import precompile


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts the real process, with its cache in `tmp_path`."""
    started = []

    def start(*names):
        with monkeypatch.context() as patch:
            patch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
            started.append(start_module(precompile.__name__, *names))
        return started[-1]

    yield start
    for process in started:
        end(process)


def test_it_compiles_what_is_missing_and_marks_it_as_done(start, tmp_path):
    """All kernels but a small one are copied from this process's cache, or the test would take minutes."""
    SOLVERS["hea"].load()
    own = [module for name, module in [*sys.modules.items()] if name.startswith("riskplanner.")]
    used = {each for module in own for each in vars(module).values() if isinstance(each, Dispatcher)}
    missing = kernel_folder(rules.share_by_float_factors)
    for folder in set(map(kernel_folder, used)) - {missing}:
        if folder.is_dir():
            shutil.copytree(folder, tmp_path / "kernels" / folder.name, ignore=shutil.ignore_patterns("*.tmp.*"))
    assert start("hea").wait(timeout=600) == 0
    assert list((tmp_path / "kernels" / missing.name).rglob("*.nbc"))
    assert [path.name for path in (tmp_path / "kernels" / package_folder().name).iterdir()] == ["hea.compiled"]


def test_it_ends_with_the_window_that_started_it(start, tmp_path):
    process = start()
    process.stdin.close()
    assert process.wait(timeout=600) == 0
    assert not list(tmp_path.rglob("*.compiled"))


# In a new process, where each kernel has to be loaded or compiled when it is first used.
WATCHED = """
import json, sys
import riskplanner as rp
from riskplanner.simulation.jit import decorators
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import named_request
from riskplanner.study.solving import find_plan

used, folder_of, monitor = {"early": [], "late": []}, decorators.kernel_folder, Monitor()
def watched(kernel):
    used["late" if monitor.started else "early"].append(kernel.__name__)
    return folder_of(kernel)
decorators.kernel_folder = watched

plain, *others = map(rp.load, sys.argv[1:])
rp.simulate(plain, scenarios=10).schedule
used["forecast"] = list(used["early"])
for project in (plain, *others):
    monitor = Monitor(max_steps=40)
    find_plan(named_request(project, "auto", None, 0, 10, {}), monitor)
print(json.dumps(used))
"""


def test_a_forecast_takes_only_its_own_kernels_and_a_search_none_on_its_clock():
    examples = Path(rp.__file__).parent.parent / "resources" / "examples"
    files = [examples / f"{name}.riskplan" for name in ("plant-shutdown", "batch-process", "offshore-wind")]
    used = json.loads(
        subprocess.run([sys.executable, "-c", WATCHED, *files], stdout=subprocess.PIPE, check=True).stdout
    )
    by_need = {"run_job_list", "finish_in_place", "_draw_correlated", "_strike", "_begin_block", "mark_broken_lags"}
    assert "run_dispatch" in used["forecast"]
    assert not by_need & set(used["forecast"])
    assert by_need <= set(used["early"])
    assert used["late"] == []
