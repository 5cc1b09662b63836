"""Bounds on the size of a problem. Each is checked before the memory it guards is allocated."""

MAX_STATES = 400
MAX_PERIODS = 48

# Rates, and means of durations. A rate may also be exactly zero.
SMALLEST = 1e-9
LARGEST = 1e9

MAX_NAME_LENGTH = 80
MAX_DESCRIPTION_LENGTH = 500
MAX_DOCUMENT_BYTES = 5_000_000

MAX_REPORT_LEVELS = 10_000
MAX_REPORT_TIMES = 2_000
