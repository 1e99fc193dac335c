"""Home monitoring after discharge. See docs/home-monitoring.md."""
