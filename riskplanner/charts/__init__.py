"""Charts and the PDF report. Each chart has one drawing code, for screen and page."""
