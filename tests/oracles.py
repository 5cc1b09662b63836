"""Second routes to the answers. Nothing here uses the solvers' formulas or code."""

import mpmath as mp
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply, spsolve


def level_generator(Q, up, down):
    """The chain on (level, state) written out in full. `up` and `down` have one row of rates for each level."""
    m, up, down = len(Q), np.array(up, dtype=float), np.array(down, dtype=float)
    up[-1], down[0] = 0, 0
    moves = sparse.diags([up[:-1].ravel(), -(up + down).ravel(), down[1:].ravel()], [m, 0, -m])
    return (sparse.kron(sparse.eye(len(up)), Q) + moves).tocsc()


def balance(generator):
    equations = generator.T.tolil()
    equations[0, :] = 1
    return spsolve(equations.tocsc(), np.eye(1, generator.shape[0])[0])


class FullChain:
    """Neuts's queue cut off at a level that is never reached in practice."""

    def __init__(self, environment, top=400):
        self.Q, self.arrivals, self.services = (
            environment.generator,
            environment.arrival_rates,
            environment.service_rates,
        )
        self.levels = np.arange(top + 1)
        self.down = np.tile(self.services, (top + 1, 1))
        self.joint = balance(level_generator(self.Q, np.tile(self.arrivals, (top + 1, 1)), self.down))
        self.joint = self.joint.reshape(top + 1, -1)

    def seen(self, weights):
        """The law of (level, state) that someone meets who turns up at these rates."""
        return self.joint * weights / (self.joint * weights).sum()

    def delay(self, weights, times, own_service):
        """Tail and mean of the time to serve those ahead, and then oneself if asked: equation (38)."""
        m, start = len(self.Q), self.seen(weights)
        start = (start[:-1] if own_service else start[1:]).ravel()
        draining = level_generator(self.Q, 0 * self.down, self.down)[m:, m:]
        tails = [expm_multiply(draining.T * time, start).sum() for time in times]
        return np.array(tails), spsolve(-draining.T.tocsc(), start).sum()


class HighPrecision:
    """Neuts's queue in 70-digit arithmetic: logarithmic reduction, and the waiting time as one matrix of order m²."""

    def __init__(self, environment):
        mp.mp.dps = 70
        m = self.m = environment.states
        Q = mp.matrix(environment.generator.tolist())
        for j in range(m):
            Q[j, j] = -sum(Q[j, k] for k in range(m) if k != j)
        self.arrivals = [mp.mpf(rate) for rate in environment.arrival_rates]
        up, down, one = mp.diag(self.arrivals), mp.diag(environment.service_rates.tolist()), mp.eye(m)
        self.pi = mp.ones(1, m) * (Q + mp.ones(m)) ** -1
        stay = (up + down - Q) ** -1
        rise, fall = stay * up, stay * down
        G, carry = fall, rise
        while mp.norm(carry, 1) > mp.mpf(10) ** -50:
            stay = (one - rise * fall - fall * rise) ** -1
            rise, fall = stay * rise * rise, stay * fall * fall
            G, carry = G + carry * fall, carry * rise
        self._R = up * (up + down - Q - up * G) ** -1
        self.R = np.array(self._R.tolist(), dtype=float)
        backlog = self.pi * self._R * (one - self._R) ** -1
        self.conditional_mean = np.array([backlog[j] / self.pi[j] for j in range(m)], dtype=float)
        self.empty = np.array(list(self.pi * (one - self._R)), dtype=float)
        self._flow = mp.zeros(m * m)
        for i, j, k in np.ndindex(m, m, m):
            self._flow[i * m + j, i * m + k] += Q[k, j] - down[k, j]
            self._flow[i * m + j, k * m + j] += self._R[i, k] * down[j, j]

    def _customers_wait(self, operator):
        m, start = self.m, mp.zeros(self.m**2, 1)
        for j in range(m):
            start[j * m + j] = self.arrivals[j]
        end, ahead = operator * start, self.pi * self._R
        total = sum(ahead[i] * end[i * m + j] for i, j in np.ndindex(m, m))
        return float(total / mp.fdot(self.pi, self.arrivals))

    def wait_tail(self, time):
        return self._customers_wait(mp.expm(self._flow * time))

    def mean_wait(self):
        return self._customers_wait(-(self._flow**-1))


class TaggedChain:
    """Any table of rates cut off at its last level, and one newcomer followed through it, state by state."""

    def __init__(self, Q, up, down):
        self.Q, self.m = Q, len(Q)
        self.joint = balance(level_generator(Q, up, down)).reshape(len(up), -1)
        self.ahead = np.arange(len(up))[:, None] + np.zeros(self.m, dtype=int)
        self.down = np.array(down, dtype=float)

    def delay(self, turning_up, servers, service, times, *, own_service, patience=0):
        """Tail and mean. Those ahead leave as if nobody were behind them; `servers` may differ by state."""
        waiting = self.ahead >= servers
        leaving = np.where(waiting, patience, service).ravel() * 1.0
        moves = level_generator(self.Q, 0 * self.down, self.down) - sparse.diags(leaving)
        kept = np.flatnonzero(waiting.ravel() | own_service)
        moves = moves.tocsr()[kept][:, kept]
        start = (self.joint * turning_up / (self.joint * turning_up).sum()).ravel()[kept]
        tails = [expm_multiply(moves.T * time, start).sum() for time in times]
        return np.array(tails), spsolve(-moves.T.tocsc(), start).sum()
