"""Reading a wearable's stream: a summary each minute, and falls within seconds."""
