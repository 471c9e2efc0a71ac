"""Set riskplanner up on a machine that has only Python, and run it.

    python packaging/start.py               open the window
    python packaging/start.py solve FILE    or any other riskplanner command
    python packaging/start.py test          run the tests; further arguments go to pytest

The first start makes `.venv` in the checkout. Messages go to standard error, so that `--json` stays clean.
"""

import hashlib
import os
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PINS = ROOT / "packaging" / "constraints.txt"
COMMANDS = ("solve", "simulate", "compare", "drivers", "weather", "convert", "check", "solvers")


def say(text: str) -> None:
    print(f"riskplanner: {text}", file=sys.stderr, flush=True)


def succeeds(*command: str, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) == 0
    except OSError:
        return False


def install_system_packages(command: "list[str]") -> bool:
    """Only as root, or where sudo needs no password."""
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        prefix = []
    elif succeeds("sudo", "-n", "true", quiet=True):
        prefix = ["sudo", "-n"]
    else:
        return False
    say("installing system packages: " + " ".join(command))
    if command[0] == "apt-get":
        prefix += ["env", "DEBIAN_FRONTEND=noninteractive"]
        succeeds(*prefix, "apt-get", "-qq", "update")
    return succeeds(*prefix, *command)


def make_environment() -> None:
    if succeeds(PYTHON, "-c", "import pip", quiet=True):
        return
    if not os.access(ENVIRONMENT if ENVIRONMENT.exists() else ROOT, os.W_OK):
        sys.exit(f"riskplanner: {ROOT} is read-only; copy it to a folder of your own and start it there")
    say(f"making a Python environment in {ENVIRONMENT}")
    make = (sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT))
    if succeeds(*make):
        return
    # Debian and Ubuntu ship this part of Python as a package of its own.
    command = ["apt-get", "install", "-y", f"python3.{sys.version_info.minor}-venv"]
    if not shutil.which("apt-get"):
        sys.exit("riskplanner: this Python cannot make environments; install its venv module")
    if not (install_system_packages(command) and succeeds(*make)):
        sys.exit("riskplanner: this Python cannot make environments; mend that with: sudo " + " ".join(command))


def install(extras: str) -> None:
    """Unless that was done already, for these requirements and in this place."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / ("installed-with-tools" if extras else "installed")
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    make_environment()
    say("installing, which takes a minute or two the first time")
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f"{ROOT}{extras}")
    if not succeeds(*pip, "--constraint", str(PINS)):
        say("the tested versions cannot be installed here; trying the newest that can")
        if not succeeds(*pip):
            sys.exit("riskplanner: the installation failed; pip's message above says why")
    for done in (stamp, ENVIRONMENT / "installed"):
        done.write_text(wanted)


def provide_qt_libraries(*, window: bool) -> None:
    """Where they cannot be installed, riskplanner itself prints the command once it needs them."""
    libraries = runpy.run_path(str(ROOT / "riskplanner" / "charts" / "system_libraries.py"))
    lacking = libraries["missing"](window=window)
    command = libraries["install_command"](lacking)
    if lacking and not (command and install_system_packages(command)):
        say(libraries["advice"](lacking))


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  # this script is what older Pythons meet
        sys.exit(f"riskplanner needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    testing = arguments[:1] == ["test"]
    window = not testing and not (arguments and (arguments[0] in COMMANDS or arguments[0].startswith("-")))
    install("[test,lint]" if testing else "")
    if testing or window or any(argument.startswith("--pdf") for argument in arguments):
        provide_qt_libraries(window=window)
    command = [PYTHON, "-m", "pytest", *arguments[1:]] if testing else [PYTHON, "-P", "-m", "riskplanner", *arguments]
    if testing:
        os.chdir(ROOT)
    if os.name == "posix":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the child's to answer
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
