"""Analysis jobs and their stored results. The signal packages inside need no Django."""
