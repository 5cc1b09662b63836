"""A flow's observations at any time: uniformization while that is cheap, Krylov windows from there on."""

import numpy as np

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.flow import Flow
from solvers.markov.krylov import SPAN, Window
from solvers.markov.uniformization import Uniformized

# Around this many steps cost as much as one window.
_UNIFORMIZED_STEPS = 512


class Transient:
    """The value at a time does not depend on which other times are asked for, and pieces once built are kept."""

    def __init__(self, flow: Flow, *, sharp_steps: int = 0) -> None:
        """A window cannot follow a sharp front cheaply, so uniformization goes on for at least `sharp_steps`."""
        self._flow = flow
        self._early = Uniformized(flow)
        self._handover = max(_UNIFORMIZED_STEPS, sharp_steps) / flow.rate
        self._windows: dict[int, Window | str] = {}
        self._latest = (b"", np.zeros((0, self._early.width)))

    def __call__(self, times: Array) -> Array:
        """Observations at each of a list of times, one row each."""
        # Every period and every kind of observer asks for the same times in turn.
        key, result = self._latest
        if key != times.tobytes():
            result = self._evaluate(times)
            self._latest = (times.tobytes(), result)
        return result

    def _evaluate(self, times: Array) -> Array:
        if (times[0] if len(times) == 1 else times.max(initial=0)) <= self._handover:
            return self._early(times)
        result = np.zeros((len(times), self._early.width))
        octaves = np.log2(np.maximum(times, self._handover)) - np.log2(self._handover)
        pieces = np.ceil(octaves / np.log2(SPAN)).astype(int)
        for piece in sorted(set(pieces.tolist())):
            chosen = pieces == piece
            if piece == 0:
                result[chosen] = self._early(times[chosen])
                continue
            # No flow within the limits lasts a hundred windows, and the end of a later one could overflow.
            if piece > 100:
                break
            window = self._window(piece)
            result[chosen] = window(times[chosen])
            if window.exhausted:
                break
        return result

    def _window(self, piece: int) -> Window:
        """A refusal is kept too, since it comes only after the most work that a window may take."""
        if piece not in self._windows:
            try:
                self._windows[piece] = Window(self._flow, self._handover * float(SPAN) ** piece)
            except AccuracyError as error:
                self._windows[piece] = str(error)
        if isinstance(window := self._windows[piece], str):
            raise AccuracyError(window)
        return window
