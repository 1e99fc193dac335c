"""The API through which devices send recordings."""
