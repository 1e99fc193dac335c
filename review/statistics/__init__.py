"""Counts of patients, users and reviews, as charts and as CSV."""
