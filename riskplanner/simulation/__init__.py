"""The one simulation core: it draws scenarios and runs plans on them, for solvers and judge alike."""
