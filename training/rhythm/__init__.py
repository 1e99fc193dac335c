"""Trains the rhythm network: `python -m training.rhythm`."""
