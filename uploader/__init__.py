"""The Raspberry Pi's program: it reads an ECG front end and delivers every sample to the portal."""

__version__ = "0.1.1"
