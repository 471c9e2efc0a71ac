# PyInstaller's recipe. build.py runs it, and leaves the icon in the work folder first.
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs, collect_submodules, copy_metadata

here = Path(SPECPATH)
root = here.parent.parent
modules = [".".join(path.relative_to(root).with_suffix("").parts) for path in root.glob("riskplanner/**/*.py")]

analysis = Analysis(
    [str(here / "entry.py")],
    pathex=[str(root)],
    hiddenimports=[name.removesuffix(".__init__") for name in modules] + collect_submodules("holidays"),
    binaries=collect_dynamic_libs("ortools"),
    datas=[(str(root / "resources"), "riskplanner/resources"), *copy_metadata("riskplanner"), *copy_metadata("numba")],
    # The kernels' cache is named after their source files, so those must be there.
    module_collection_mode={"riskplanner": "py"},
    excludes=["dask", "distributed", "jpype", "matplotlib", "mpxj", "mypy", "PIL", "pytest", "setuptools", "tkinter"],
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="riskplanner",
    icon=str(Path(workpath).parent / "riskplanner.png"),
    hide_console="hide-early",
)
COLLECT(program, analysis.binaries, analysis.datas, name="riskplanner")
