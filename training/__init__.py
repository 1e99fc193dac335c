"""Rebuilds the shipped models from public data."""
