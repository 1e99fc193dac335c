"""The account pages: one module per topic, each with its forms and views."""
