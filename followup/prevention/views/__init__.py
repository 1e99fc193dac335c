"""The prevention pages. Each takes its patient from `followup.access.patient_page`."""
