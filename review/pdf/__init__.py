"""Text for ReportLab documents that prints any script correctly and never interprets markup."""

from review.pdf.bidi import isolate
from review.pdf.text import Style, Text, draw_text, text_width

__all__ = ["Style", "Text", "draw_text", "isolate", "text_width"]
