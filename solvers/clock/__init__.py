"""Periods of fixed length, and what both kinds of period share: the transient and the staffing plan."""
