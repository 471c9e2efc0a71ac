"""Build the desktop bundle, which needs no Python, into dist/riskplanner.

    pip install ".[bundle]"
    python packaging/bundle/build.py

It is for the system that it is built on. On Linux, Qt's system libraries must be there, since they are taken along.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from riskplanner.charts import system_libraries
from riskplanner.charts.application import start_qt

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
ICON = ROOT / "resources" / "icons" / "riskplanner.svg"


def draw_icon(path: Path) -> None:
    start_qt(window=False)
    from PySide6.QtGui import QIcon

    path.parent.mkdir(exist_ok=True)
    if not QIcon(str(ICON)).pixmap(256, 256).save(str(path)):
        sys.exit(f"the icon cannot be written to {path}")


def main() -> None:
    if lacking := system_libraries.missing(window=True):
        sys.exit(system_libraries.advice(lacking))
    work, bundle = ROOT / "build", ROOT / "dist" / "riskplanner"
    draw_icon(work / "riskplanner.png")
    places = ("--workpath", str(work), "--distpath", str(bundle.parent), str(HERE / "riskplanner.spec"))
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places], check=True)
    if sys.platform == "linux":
        for path in (ICON, *(HERE / "linux").iterdir()):
            shutil.copy(path, bundle)
    print(f"The bundle is in {bundle}")


if __name__ == "__main__":
    main()
