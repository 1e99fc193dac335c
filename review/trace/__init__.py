"""What the browser and the report draw: windows of signal, with their marks."""
