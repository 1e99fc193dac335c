"""What `ecgportal demo` adds to a portal: sample people and ECGs, and simulated devices."""
