"""What doctors and crews do with an ECG: worklist, viewer, sign-off, alerts and reports."""
