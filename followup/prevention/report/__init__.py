"""The educational report: one list of sections, shown as a page or as a PDF."""
