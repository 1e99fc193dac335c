"""The ECG engine: arrays in, dataclasses out."""
