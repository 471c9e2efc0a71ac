"""`python -m riskplanner`."""

from riskplanner.cli.main import main

main()
