"""The forms of the prevention pages. Each `cleaned_data` is the arguments of one service."""
