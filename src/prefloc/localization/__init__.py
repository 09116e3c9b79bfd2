"""From reports to a certain set and its ranking."""
