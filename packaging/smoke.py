"""Try an installed riskplanner, or a bundle, away from the checkout and with empty caches.

    python packaging/smoke.py dist/riskplanner/riskplanner

It solves the examples that came with the program, exports them, and opens the window: on the display if there is
one, and otherwise offscreen. That takes about three minutes, most of it compiling.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

#: The last of the core's stages, and of the parts that the usual search needs.
LAST_COMPILED = ("simulation", "auto.priority_lists.evolution")


def check(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"failed: {what}")
    print(f"ok: {what}", flush=True)


def shipped_resources(program: Path) -> Path:
    """Beside the program in a bundle, or in the packages of its environment."""
    places = [
        *program.parent.glob("*/riskplanner/resources"),
        *program.parent.parent.glob("[Ll]ib/**/riskplanner/resources"),
    ]
    check(places and (places[0] / "icons" / "riskplanner.svg").is_file(), "the icon and the examples are there")
    return places[0]


def try_commands(program: Path, example: Path, home: Path) -> None:
    exports = ("--pdf", "plan.pdf", "--xlsx", "plan.xlsx", "--xml", "plan.xml", "--csv", "plan.csv")
    for solver in ("lft", "cp-sat"):
        command = [str(program), "solve", str(example), "--solver", solver, "--max-steps", "200", "--json", *exports]
        result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        check(result["plan"] and result["makespan"]["p80"] > 0, f"{solver} solves {example.name}")
    check((home / "plan.pdf").read_bytes().startswith(b"%PDF"), "the report is a PDF")
    for name in exports[3::2]:
        check(not subprocess.run([program, "check", name], capture_output=True).returncode, f"{name} reads back")


def try_window(program: Path, example: Path, home: Path) -> None:
    def is_ready() -> bool:
        return all(any(home.rglob(f"{name}.compiled")) for name in LAST_COMPILED)

    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with subprocess.Popen([program, example]) as window:
        end = time.monotonic() + 600
        while window.poll() is None and time.monotonic() < end and not is_ready():
            time.sleep(1)
        is_up = window.poll() is None
        window.terminate()
    check(is_up and not (home / "riskplanner.log").read_text(), "the window opens the example without an error")
    check(is_ready(), "the window compiles in the background")
    command = [str(program), "solve", str(example), "--time-limit", "2", "--json"]
    before = set(home.rglob("*.nbc"))
    result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    check(result["plan"] and set(home.rglob("*.nbc")) == before, "auto solves it, and compiles nothing more")


def main(program: Path) -> None:
    example, start = shipped_resources(program) / "examples" / "plant-shutdown.riskplan", Path.cwd()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.pop("PYTHONPATH", None)
        os.environ.update(dict.fromkeys(("RISKPLANNER_HOME", "NUMBA_CACHE_DIR", "XDG_CONFIG_HOME"), folder))
        os.chdir(folder)
        try:
            try_commands(program, example, Path(folder))
            try_window(program, example, Path(folder))
        finally:
            os.chdir(start)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).absolute())
