"""Find where an outbreak on a network began."""
