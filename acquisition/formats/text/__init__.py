"""Text and CSV as serial monitors, loggers and spreadsheets write them."""
