"""Trains the beat classifier: `python -m training.classifier`. Train the segmenter first."""
