"""The work that one customer brings, and how its phases sit beside the states of the environment.

With n phases, entry j·n + k of a long axis stands for state j with the service in phase k. An idle server has already
drawn the first phase of its next service, so level 0 has the same shape as the others.
"""

import numpy as np
from scipy import sparse

from solvers.arrays import Array
from solvers.distributions.families import exponential
from solvers.distributions.phase_type import PhaseType
from solvers.markov.absorbing import AbsorbingChain
from solvers.markov.chains import as_generator, off_diagonal


class Work:
    """A phase-type law (β, S) with exit rates s, without the phases that are never entered."""

    def __init__(self, law: PhaseType) -> None:
        kept = law.visited
        self.law, self.phases, self.mean = law, int(kept.sum()), law.mean
        self.alpha, self.T, self.exits = law.alpha[kept], law.T[kept][:, kept], law.exit_rates[kept]

    def spread(self, rows: Array) -> Array:
        """Each state's entry in all of its phases."""
        return rows.repeat(self.phases, axis=-1)

    def fresh(self, rows: Array) -> Array:
        """Each state's entry, shared among the phases in which a service begins."""
        return _beside(rows, self.alpha)

    def under_way(self, rows: Array) -> Array:
        """Each state's entry, shared among the phases by the time spent in each."""
        return _beside(rows, self.law.time_shares[self.law.visited])

    def ending(self, speeds: Array) -> Array:
        """The rates at which a service ends, at these speeds by state."""
        return _beside(speeds, self.exits)

    def merged(self, rows: Array) -> Array:
        """The sum over each state's phases."""
        if self.phases == 1:
            return rows
        # A product is several times quicker than a sum along so short an axis.
        return rows.reshape(-1, self.phases).dot(np.ones(self.phases)).reshape(*rows.shape[:-1], -1)

    def begun(self, table: Array) -> Array:
        """A table with a row for each state and phase, averaged over the phases in which a service begins."""
        return (
            table
            if self.phases == 1
            else self.alpha @ table.reshape(*table.shape[:-2], -1, self.phases, table.shape[-1])
        )

    def within_states(self, block: Array, factors: Array) -> Array:
        """Δ(factors) ⊗ block."""
        return _kron(np.diag(factors), block)

    def moves(self, generator: Array, speeds: Array) -> Array:
        """The generator of state and phase during a service that is not let end."""
        if self.phases == 1:
            return generator
        return as_generator(_kron(generator, np.eye(self.phases)) + self.within_states(self.T, speeds))

    def restart(self, states: int) -> Array:
        """Where the end of a service leads: to the same state, and the first phase of the next."""
        return self.fresh(np.eye(states)).repeat(self.phases, axis=0)

    def layered(self, generator: Array, down: Array, exits: Array, up: Array | None = None) -> AbsorbingChain:
        """`AbsorbingChain.layered` with phases. `down` and `exits` are speeds, and no level has both."""
        if self.phases == 1:
            return AbsorbingChain.layered(generator, self.ending(down), self.ending(exits), up)
        size = len(generator)
        changes = AbsorbingChain.layered(generator, 0 * down, exits, up)
        ends = sparse.diags_array(down[1:].ravel(), offsets=-size, shape=changes.shape)
        blocks = (
            (sparse.coo_array((changes.rates, changes.places), shape=changes.shape), np.eye(self.phases)),
            (sparse.diags_array((down + exits).ravel()), off_diagonal(self.T)),
            (ends, np.outer(self.exits, self.alpha)),
        )
        first, second, third = (sparse.kron(left, sparse.coo_array(right), format="csr") for left, right in blocks)
        return AbsorbingChain.of(first + second + third, self.ending(exits).ravel())


def memoryless_instead(work: Work) -> str:
    """The advice that ends a refusal of this work."""
    slower = f", with its rates divided by the mean work of {work.mean:g}" if abs(work.mean - 1) > 1e-9 else ""
    return f"keep service memoryless (exponential){slower}"


def _beside(rows: Array, by_phase: Array) -> Array:
    return (rows[..., None] * by_phase).reshape(*rows.shape[:-1], -1)


def _kron(left: Array, right: Array) -> Array:
    """`np.kron`, whose generality costs more than a small queue's whole solve."""
    return (left[:, None, :, None] * right[:, None]).reshape(len(left) * len(right), -1)


# The work of Neuts's queue, where a speed is a rate of service.
MEMORYLESS = Work(exponential(mean=1))
