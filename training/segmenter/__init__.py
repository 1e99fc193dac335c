"""Trains the segmenter: `python -m training.segmenter`."""
