"""Running solvers and having their plans judged."""
