"""Network formats that are more than a table, one module each."""
