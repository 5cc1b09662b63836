"""Service laws that are not phase-type: what they share, and the deterministic, uniform and gamma ones."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from solvers import checks
from solvers.arrays import Array, complex_log
from solvers.distributions.service_law import ServiceLaw
from solvers.errors import refusal
from solvers.markov import poisson
from solvers.markov.chunks import in_pieces
from solvers.parameters import FIXED_LENGTH, GENERAL_CV, HIGH, LOW, MEAN

_ORDERS = np.arange(4)
_STRIDE = np.arange(8)


def deterministic(*, mean: float) -> ServiceLaw:
    """Always the same length. A length of 0 serves only as a customer type of a `CyclicQueue`."""
    return Deterministic(FIXED_LENGTH.check(mean))


def uniform(*, low: float, high: float) -> ServiceLaw:
    """Equally likely anywhere between two lengths, 0 ≤ low ≤ high. If they are equal, it is deterministic."""
    low, high = LOW.check(low), HIGH.check(high)
    if high < low:
        raise refusal("high", f"must be at least low ({low:g}), not {high:g}")
    return Uniform(low, high) if low < high else Deterministic(low)


def gamma(*, mean: float, cv: float) -> ServiceLaw:
    """The gamma law with shape 1/cv² and scale mean·cv², for a cv from 0.001 to 100. A whole shape gives Erlang's."""
    mean, shape = MEAN.check(mean), GENERAL_CV.check(cv) ** -2
    return Gamma(shape, mean / shape)


class GeneralLaw(ServiceLaw):
    """A law in closed form. It may have jumps or corners, which `stop_loss` lets an inversion take out exactly."""

    @property
    def mean(self) -> float:
        return self.moment(1)

    @abstractmethod
    def stop_loss(self, times: Array) -> Array:
        """E[max(S − t, 0)] for t ≥ 0."""


def _sums_beyond(binomial_moments: Array, count: int) -> Array:
    """E[C(A − count + r, r); A ≥ count] for r = 0 to 3, from E[C(A, r); A ≥ count], by Vandermonde's identity."""
    return np.maximum(
        [
            sum((-1) ** j * math.comb(count - r + j - 1, j) * binomial_moments[r - j] for j in range(r + 1))
            for r in range(len(_ORDERS))
        ],
        0.0,
    )


def mixed_poisson(means: Array, weights: Array, count: int) -> tuple[Array, Array]:
    """`_arrivals` for a law given by quadrature nodes."""

    # Each chance is an earlier one times a power of the mean, so a product stands for most of the exponentials.
    powers = weights[:, None] * np.minimum(means, 1e30)[:, None] ** _STRIDE

    def chances(firsts: Array) -> Array:
        factorials = np.where(_STRIDE, firsts[:, None] + _STRIDE, 1.0).cumprod(axis=1)
        return poisson.pmf(firsts[:, None], means) @ powers / factorials

    reach = means ** _ORDERS[:, None] * special.gammainc(count - _ORDERS[:, None], means) @ weights
    table = in_pieces(chances, np.arange(0, count, len(_STRIDE)), len(means))
    return table.ravel()[:count], _sums_beyond(reach / special.factorial(_ORDERS), count)


@dataclass(frozen=True)
class Deterministic(GeneralLaw):
    length: float

    def moment(self, order: int) -> float:
        return self.length**order

    def _tail(self, times: Array) -> Array:
        return (times < self.length).astype(float)

    def quantile(self, probability: float) -> float:
        return self.length if checks.quantile_level(probability) else 0.0

    def stop_loss(self, times: Array) -> Array:
        return np.maximum(self.length - times, 0.0)

    def log_transform(self, points: Array) -> Array:
        return -self.length * points

    def _arrivals(self, rate: float, count: int) -> tuple[Array, Array]:
        return mixed_poisson(np.array([max(rate * self.length, 1e-300)]), np.ones(1), count)


@dataclass(frozen=True)
class Uniform(GeneralLaw):
    low: float
    high: float

    def moment(self, order: int) -> float:
        return sum(self.low**power * self.high ** (order - power) for power in range(order + 1)) / (order + 1)

    @property
    def variance(self) -> float:
        return (self.high - self.low) ** 2 / 12

    def _tail(self, times: Array) -> Array:
        return (self.high - np.minimum(np.maximum(times, self.low), self.high)) / (self.high - self.low)

    def stop_loss(self, times: Array) -> Array:
        return np.maximum(self.low - times, 0.0) + self._tail(times) ** 2 * (self.high - self.low) / 2

    def log_transform(self, points: Array) -> Array:
        span = points * (self.high - self.low)
        near = np.abs(span) < 0.1
        far = np.where(near, 1.0, span)
        logs = complex_log(-np.expm1(-far) / far)
        if near.any():
            half = (np.where(near, span, 0.0) / 2) ** 2
            series = half * (1 / 6 - half * (1 / 180 - half * (1 / 2835 - half / 37800))) - span / 2
            logs = np.where(near, series, logs)
        return logs - points * self.low

    def _arrivals(self, rate: float, count: int) -> tuple[Array, Array]:
        # A Poisson probability is about one unit wide in the square root of its mean, so the panels are too.
        low, high = math.sqrt(rate * self.low), math.sqrt(rate * self.high)
        steps = np.linspace(0, 1, math.ceil(high - low) + 2)
        edges = steps * (2 * low + steps * (high - low)) / (low + high)
        nodes, weights = np.polynomial.legendre.leggauss(24)
        widths = np.diff(edges)[:, None] / 2
        shares = (edges[:-1, None] + widths * (nodes + 1)).ravel()
        return mixed_poisson(rate * (self.low + shares * (self.high - self.low)), (widths * weights).ravel(), count)


@dataclass(frozen=True)
class Gamma(GeneralLaw):
    shape: float
    scale: float

    def moment(self, order: int) -> float:
        return math.prod((self.shape + step) * self.scale for step in range(order))

    @property
    def variance(self) -> float:
        return self.shape * self.scale**2

    def _above(self, shape: float, times: Array) -> Array:
        return special.gammaincc(shape, np.minimum(times, 1e100) / self.scale)

    def _tail(self, times: Array) -> Array:
        return self._above(self.shape, times)

    def quantile(self, probability: float) -> float:
        return float(special.gammaincinv(self.shape, checks.quantile_level(probability))) * self.scale

    def stop_loss(self, times: Array) -> Array:
        return self.mean * self._above(self.shape + 1, times) - times * self._tail(times)

    def log_transform(self, points: Array) -> Array:
        return -self.shape * special.log1p(points * self.scale)

    def _arrivals(self, rate: float, count: int) -> tuple[Array, Array]:
        # The count is negative binomial. Ratios of neighbours avoid the large gamma functions of a large shape.
        odds, counts = rate * self.scale, np.arange(1, count)
        ratios = np.log((self.shape + (counts - 1)) / counts * (odds / (1 + odds)))
        chances = np.exp(np.cumsum(np.append(-self.shape * math.log1p(odds), ratios)))
        moments = np.array([rate**order * self.moment(order) / math.factorial(order) for order in range(len(_ORDERS))])
        reach = special.betaincc(self.shape + _ORDERS, count - _ORDERS, 1 / (1 + odds))
        if odds < 1:
            reach = special.betainc(count - _ORDERS, self.shape + _ORDERS, odds / (1 + odds))
        return chances, _sums_beyond(moments * reach, count)
