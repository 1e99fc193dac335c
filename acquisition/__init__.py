"""Devices, recordings and the ingest API. `signal` and `formats` need no Django."""
