"""Prevention: the health profile, blood pressure, risk, lifestyle, and the patient's report."""
