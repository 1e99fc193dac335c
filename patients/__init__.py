"""Patient records and care teams."""
