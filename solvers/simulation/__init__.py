"""Seeded simulation of every model: a check on the exact solvers that shares no formula with them."""
