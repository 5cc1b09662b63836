"""The log that ships with the package. `synthetic.py` generates it."""

from importlib.resources import files


def sample_log() -> bytes:
    """The synthetic sample that ships with the package, as a CSV file."""
    return files("solvers.logs").joinpath("synthetic-help-desk.csv").read_bytes()
