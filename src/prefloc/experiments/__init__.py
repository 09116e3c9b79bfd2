"""Evaluating plans and reproducing the paper."""
