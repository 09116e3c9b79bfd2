"""Simulated outbreaks and what observers report of them."""
