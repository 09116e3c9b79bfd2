"""Ordering the certain set, and choosing whom to check next."""
