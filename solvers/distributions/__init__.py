"""Probability laws for durations."""
