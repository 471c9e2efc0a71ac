"""The result side: views of the runs."""
