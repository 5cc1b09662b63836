"""Counts and times of day in words, for the solvers' notes and for the dashboard alike."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def clock_time(hour: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(60 * hour) % (24 * 60), 60))
