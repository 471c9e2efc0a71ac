"""The bundle's program. It is also the Python that riskplanner starts its own helper processes with."""

import runpy
import sys

if __name__ == "__main__":
    if sys.argv[1:3] == ["-P", "-m"] and "".join(sys.argv[3:4]).startswith("riskplanner."):
        del sys.argv[:3]
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    else:
        runpy.run_module("riskplanner", run_name="__main__")
