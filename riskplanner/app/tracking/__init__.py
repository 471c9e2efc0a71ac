"""Following a project as its work goes on: the baseline, progress, newer exports, and the forecast at each update."""
