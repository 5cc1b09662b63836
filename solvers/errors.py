"""The ways a request can fail, each with a message meant for the person who made it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One fault in a scenario: where it is, and what to do about it."""

    path: Path
    message: str

    def __str__(self) -> str:
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path).lstrip(".")
        return f"{place}: {self.message}" if place else self.message


class ScenarioError(ValueError):
    """The input does not describe a queue that can be solved."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def under(self, *prefix: str | int) -> "ScenarioError":
        """The same faults, seen from the object that holds the faulty one."""
        return ScenarioError(Problem((*prefix, *problem.path), problem.message) for problem in self.problems)


def refusal(path: Path | str, message: str) -> ScenarioError:
    """An error with a single problem."""
    return ScenarioError([Problem((path,) if isinstance(path, str) else path, message)])


@contextmanager
def inside(*prefix: str | int) -> Iterator[None]:
    """Faults raised in this block are those of the part at this path."""
    try:
        yield
    except ScenarioError as error:
        raise error.under(*prefix) from None


class UnstableQueueError(ArithmeticError):
    """The queue grows without bound, so it has no steady state to measure."""


class NotApplicableError(ValueError):
    """The measure is not defined for this kind of queue, such as R for one with a capacity."""


class AccuracyError(ArithmeticError):
    """A method could not reach its stated accuracy within its bound on work."""
