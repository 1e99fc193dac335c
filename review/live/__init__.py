"""The link to the ambulance: the live trace, messages, and who is arriving when."""
