"""Choosing observers and removal orders."""
