"""What more than one family of solvers needs."""
