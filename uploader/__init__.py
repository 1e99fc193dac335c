"""The Raspberry Pi program: serial port in, spool on disk, frames out."""
