"""Projects, plans and results as frozen data that checks itself."""
