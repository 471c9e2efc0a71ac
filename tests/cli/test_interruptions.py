"""Ctrl-C, failed runs, and clusters on the loopback address."""

import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from distributed import LocalCluster
from msgspec.structs import replace

import riskplanner as rp
from riskplanner import folders
from riskplanner.solvers.monitor import Monitor
from riskplanner.study import batch, solving
from tests.builders import EXAMPLES, project

SHUTDOWN, SHOP = EXAMPLES / "plant-shutdown.riskplan", EXAMPLES / "machine-shop.riskplan"
STUDY = ("compare", SHOP, SHUTDOWN, "--solver", "lft", "--seeds", 3, "--scenarios", 200, "--max-steps", 5, "--json")


def figures(ending):
    return [(run["file"], run["solver"], run["seed"], run["plan"], run["makespan"]) for run in ending.json["runs"]]


@pytest.fixture
def searches(monkeypatch):
    """Counts the searches on this machine. An entry in `faults` is called before the search of that number."""

    class Searches:
        count, faults = 0, {}

    def find_plan(request, monitor, real=solving.find_plan):
        Searches.count += 1
        Searches.faults.pop(Searches.count, lambda _: None)(monitor)
        return real(request, monitor)

    monkeypatch.setattr(solving, "find_plan", find_plan)
    return Searches


def press_ctrl_c(monitor):
    signal.raise_signal(signal.SIGINT)
    while not monitor.stopped:
        threading.Event().wait(0.01)


def test_ctrl_c_writes_the_best_plan_so_far(command, monkeypatch):
    def report(monitor, *best, real=Monitor.report):
        real(monitor, *best)
        if not monitor.stopped:
            press_ctrl_c(monitor)

    monkeypatch.setattr(Monitor, "report", report)
    ending = command("solve", SHOP, "--max-steps", 2**40, "--json", "--csv", "p.csv", "--save", "p.riskplan")
    assert (ending.code, ending.json["status"], Path("p.csv").exists()) == (0, "feasible", True)
    assert rp.load("p.riskplan").runs[0].search_value == ending.json["objective"]["search_value"]


def test_a_run_is_not_saved_over_what_someone_else_wrote_meanwhile(command, searches):
    rp.save(project({"a": 1}), "p.riskplan")
    searches.faults[1] = lambda _: rp.save(replace(project({"a": 2}), name="Theirs"), "p.riskplan")
    ending = command("solve", "p.riskplan", "--solver", "lft", "--save", "p.riskplan", "--json")
    assert (ending.code, rp.load("p.riskplan").name, ending.json["makespan"]["mean"]) == (2, "Theirs", 1)


@pytest.mark.skipif(sys.platform == "win32", reason="the limit on a file's size is POSIX's")
@pytest.mark.parametrize("name", ["p.riskplan", "p.csv", "p.xml"])
def test_a_disk_that_fills_up_midway_leaves_the_old_file_whole(tmp_path, name):
    (tmp_path / name).write_text("old")
    limited = (
        "import resource, runpy; resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900)); runpy.run_module('riskplanner')"
    )
    ending = subprocess.run(
        [sys.executable, "-B", "-c", limited, "convert", SHOP, tmp_path / name], capture_output=True
    )
    assert (ending.returncode, b"cannot be written" in ending.stderr) == (2, True)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [(name, "old")]


def test_an_interrupted_study_goes_on_where_it_was_and_a_finished_one_starts_afresh(command, searches):
    searches.faults[3] = press_ctrl_c
    cut = command(*STUDY)
    assert (len(figures(cut)), "the same command goes on" in cut.err) == (3, True)
    resumed = command(*STUDY)
    assert (searches.count, "2 of 6 runs are done already" in resumed.err) == (3 + 4, True)
    assert (figures(command(*STUDY)), searches.count) == (figures(resumed), 7 + 6)
    assert list(folders.studies().iterdir()) == []


def test_a_study_with_other_settings_or_a_damaged_record_searches_again(command, searches):
    searches.faults[3] = press_ctrl_c
    command(*STUDY)
    command(*STUDY, "--deadline", 50)
    assert searches.count == 3 + 6
    next(folders.studies().glob("*/0.json")).write_text("{")
    assert (len(figures(command(*STUDY))), searches.count) == (6, 9 + 5)


def test_one_failed_run_loses_no_other_and_is_alone_tried_again(command, searches):
    searches.faults[2] = lambda _: 1 / 0
    failed = command(*STUDY)
    assert (failed.code, len(figures(failed))) == (1, 5)
    assert "lft with seed 1 failed: ZeroDivisionError" in failed.err
    mended = command(*STUDY)
    assert (mended.code, len(figures(mended)), searches.count) == (0, 6, 7)


# For the workers. The first to meet seed 2 is killed in the middle of that search.
SABOTAGE = """
import os, pathlib, signal
from riskplanner.study import solving

def find_plan(request, monitor, real=solving.find_plan, mark=pathlib.Path({mark!r})):
    if request.seed == 2 and not mark.exists():
        mark.touch()
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    return real(request, monitor)

solving.find_plan = find_plan
"""


def test_a_cluster_gives_the_same_answers_although_a_worker_is_killed(command, searches, tmp_path):
    here = command(*STUDY)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path / "dask"}
    preload = SABOTAGE.format(mark=str(tmp_path / "killed"))
    with LocalCluster(n_workers=2, threads_per_worker=1, preload=[preload], **settings) as cluster:
        there = command(*STUDY, "--cluster", cluster.scheduler_address)
    assert (there.code, (tmp_path / "killed").exists(), searches.count) == (0, True, 6)
    assert figures(there) == figures(here)


def test_a_cluster_that_does_not_answer_or_lacks_dask_is_a_sentence(command, monkeypatch):
    monkeypatch.setattr(batch, "_CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        ending = command(*STUDY, "--cluster", f"127.0.0.1:{mute.getsockname()[1]}")
    assert (ending.code, "no Dask scheduler answers" in ending.err) == (2, True)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "riskplanner[cluster]" in command(*STUDY, "--cluster", "any").err
