"""The editor for a duration: a period's length, a service, a customer's work or a gap between arrivals.

Its draft keeps the parameters of every shape that has been tried, so that switching back loses nothing.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import orjson

from layouts.state.drafts import Draft, Reader, entry, number_or_none
from layouts.text.formats import rounded
from layouts.ui.html import Component
from layouts.ui.widgets.form import Form, Reach
from layouts.ui.widgets.sparkline import DensityPreview
from solvers import PhaseType, ScenarioError, ServiceLaw, two_moment
from solvers.errors import Path
from solvers.limits import LARGEST, SMALLEST
from solvers.parameters import HIGH, LOW, MEAN, PHASE_TYPE_CV, PHASES
from solvers.scenarios.base import Document
from solvers.scenarios.durations import GeneralDuration
from solvers.scenarios.messages import validated

_SHAPES = {
    "exponential": "Memoryless (exponential)",
    "erlang": "Regular (Erlang)",
    "hyperexponential": "Mixed (hyperexponential)",
    "two-moment": "By its variability",
    "phase-type": "Any matrix (α, T)",
}
_GENERAL_SHAPES = {
    "deterministic": "Always the same (fixed)",
    "uniform": "Anywhere in a range (uniform)",
    "gamma": "Skewed (gamma)",
    "lognormal": "Long-tailed (lognormal)",
}
_FIELDS: dict[str, dict[str, Callable[[Reader, *Path], object]]] = {
    "exponential": {"mean": Reader.number},
    "erlang": {"mean": Reader.number, "phases": Reader.number},
    "two-moment": {"mean": Reader.number, "cv": Reader.number},
    "hyperexponential": {"probabilities": Reader.probabilities, "means": Reader.vector},
    "phase-type": {"alpha": Reader.probabilities, "T": Reader.rate_matrix},
    "deterministic": {"mean": Reader.number},
    "uniform": {"low": Reader.number, "high": Reader.number},
    "gamma": {"mean": Reader.number, "cv": Reader.number},
    "lognormal": {"mean": Reader.number, "cv": Reader.number},
}
# These have no mean among their parameters: setting one rescales the others.
_RESCALED = ("hyperexponential", "phase-type", "uniform")

_ANY_DURATION: Any = GeneralDuration


@dataclass(frozen=True)
class Role:
    """What a duration stands for: the label of its mean, the verb of its preview, and whether it may be any law."""

    label: str = "Lasts"
    verb: str = "last"
    general: bool = False
    # If it is not the unit of time.
    unit: str = ""

    @property
    def shapes(self) -> dict[str, str]:
        return _SHAPES | _GENERAL_SHAPES if self.general else _SHAPES


PERIOD = Role()


def read_duration(reader: Reader, path: Path) -> Document:
    draft = entry(reader.draft, path)
    if draft["family"] in _RESCALED and "mean" in draft and reader.number(*path, "mean") is not None:
        reader.refuse((*path, "mean"), f"must lie between {SMALLEST:g} and {LARGEST:g}, with valid entries below")
    return {
        "family": draft["family"],
        **{name: read(reader, *path, name) for name, read in _FIELDS[draft["family"]].items()},
    }


def law_of(draft: Draft) -> PhaseType | None:
    """The duration's law, if its entries are valid and it has phases."""
    law = any_law_of(draft)
    return law if isinstance(law, PhaseType) else None


def any_law_of(draft: Draft) -> ServiceLaw | None:
    """The duration's law, if its entries are valid."""
    return _law(orjson.dumps(_document(draft)))


def _document(draft: Draft) -> Document | None:
    """The duration as a scenario writes it, if all its entries can be read."""
    reader = Reader({key: value for key, value in draft.items() if key != "mean" or draft["family"] not in _RESCALED})
    document = read_duration(reader, ())
    return None if reader.problems else document


def _preview(draft: Draft, colour: str, unit: str, verb: str) -> list[Component]:
    """Most moves leave a duration's shape as it was, so previews are kept at a mean of 1. A large matrix is not."""
    document = _document(draft)
    mean = document and document.get("mean")
    if document is None or (mean and not SMALLEST <= mean <= LARGEST):
        return []
    shape = orjson.dumps(document | {"mean": 1.0} if mean else document)
    preview = (_kept_preview if len(shape) < 2000 else _kept_preview.__wrapped__)(shape, colour)
    return [preview.shown(mean or 1.0, unit, verb)] if preview else []


@lru_cache(maxsize=512)
def _kept_preview(document: bytes, colour: str) -> DensityPreview | None:
    law = _law(document)
    return DensityPreview(law, colour) if law else None


@lru_cache(maxsize=64)
def _law(document: bytes) -> ServiceLaw | None:
    try:
        law: ServiceLaw = validated(_ANY_DURATION, orjson.loads(document)).law()
    except ScenarioError:
        return None
    return law


def set_duration(draft: Draft, key: str, text: str, role: Role = PERIOD) -> None:
    if key == "family":
        if text in role.shapes:
            _change_shape(draft, text)
        return
    if draft["family"] in _RESCALED:
        draft.pop("mean", None)
    draft[key] = text
    if key == "mean":
        _rescale(draft, number_or_none(text))


def _rescale(draft: Draft, mean: float | None) -> None:
    law = any_law_of(draft)
    if not (draft["family"] in _RESCALED and law and mean and SMALLEST <= mean <= LARGEST):
        return
    draft.pop("mean", None)
    factor = mean / law.mean
    if abs(factor - 1) <= 1e-11:
        return
    if not isinstance(law, PhaseType):
        draft["low"], draft["high"] = _tidy([factor * (number_or_none(draft[end]) or 0) for end in ("low", "high")])
    elif draft["family"] == "phase-type":
        draft["T"] = (law.T * (law.mean / mean)).tolist()
    else:
        draft["means"] = _tidy(-factor / np.diag(law.T))


def _tidy(values: Iterable[float]) -> list[float]:
    return [rounded(value, 12) for value in values]


def _change_shape(draft: Draft, family: str) -> None:
    """The new shape keeps the mean. Where it has not been tried before, it starts as near the old one as it can."""
    law = any_law_of(draft)
    mean, cv = (_tidy([law.mean])[0], law.cv) if law else (draft.get("mean", 1.0), 1.0)
    # A fixed length has no spread to keep, and a nearly fixed one would take hundreds of phases.
    cv = min(cv if isinstance(law, PhaseType) else max(cv, 0.25), PHASE_TYPE_CV.most)
    phased = law if isinstance(law, PhaseType) else two_moment(mean=1, cv=max(cv, 0.5))
    spread, half_range = {"cv": max(round(cv, 2), 0.05)}, min(round(3**0.5 * cv, 1), 1.0)
    first_tries: dict[str, Draft] = {
        "erlang": {"phases": max(2, round(cv**-2))},
        **dict.fromkeys(("two-moment", "gamma", "lognormal"), spread),
        "uniform": {"low": round(1 - half_range, 1), "high": round(1 + half_range, 1)},
        "hyperexponential": {"probabilities": [0.8, 0.2], "means": [0.5, 3.0]},
        "phase-type": {"alpha": phased.alpha.tolist(), "T": phased.T.tolist()},
    }
    draft.update({**first_tries.get(family, {}), **draft, "family": family, "mean": mean})
    if family in _RESCALED:
        _rescale(draft, number_or_none(draft.pop("mean")))


def _mean_reach(draft: Draft) -> tuple[str | None, Reach]:
    """The text of a mean that the draft only implies, and the range of its slider."""
    law = None if "mean" in draft else any_law_of(draft)
    implied = None if "mean" in draft else f"{law.mean:.6g}" if law else ""
    return implied, Reach.around(1.5 * (number_or_none(draft.get("mean", implied)) or 0), from_zero=False)


def mean_slider(form: Form, path: Path, context: str, role: Role = PERIOD) -> Component:
    implied, reach = _mean_reach(entry(form.draft, path))
    unit = role.unit or form.units.symbol
    return form.slider((*path, MEAN.name), role.label, reach, unit=unit, context=context, text=implied)


def duration_fields(form: Form, path: Path, colour: str, context: str, role: Role = PERIOD) -> list[Component]:
    return [mean_slider(form, path, context, role), *shape_fields(form, path, colour, context, role)]


def shape_fields(form: Form, path: Path, colour: str, context: str, role: Role) -> list[Component]:
    draft = entry(form.draft, path)
    family = draft["family"]
    fields = [form.choice((*path, "family"), "Shape", role.shapes, context=context)]
    if family == "erlang":
        fields.append(form.count(PHASES, *path, largest=(number_or_none(draft["phases"]) or 0) / 2, context=context))
    elif family in ("two-moment", "gamma", "lognormal"):
        cv = PHASE_TYPE_CV
        fields.append(form.slider((*path, cv.name), cv.label, Reach(*cv.usual, 0.01), unit="cv", context=context))
    elif family == "uniform":
        ends = replace(_mean_reach(draft)[1], least=0.0)
        for end in (LOW, HIGH):
            fields.append(form.slider((*path, end.name), end.label, ends, unit=form.units.symbol, context=context))
    elif family == "hyperexponential":
        fields.append(form.numbers((*path, "probabilities"), "Chances", context=context))
        fields.append(form.numbers((*path, "means"), "Means", context=context))
    elif family == "phase-type":
        fields.append(form.numbers((*path, "alpha"), "Start α", context=context))
        fields.append(form.numbers((*path, "T"), "Rates T", context=context, rows=4))
    return [*fields, *_preview(draft, colour, role.unit or form.units.symbol, role.verb)]
