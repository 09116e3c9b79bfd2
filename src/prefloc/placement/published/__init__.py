"""The published methods, written from their papers."""
