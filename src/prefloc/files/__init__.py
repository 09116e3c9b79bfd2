"""Bytes in, tables and edge lists out; and the reverse."""
