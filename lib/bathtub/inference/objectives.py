"""Estimators, each an objective that is written once for all models.

An objective is a constant plus weighted sums of a few kinds of term, so one kernel for each kind of
term serves every estimator that uses it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from bathtub.engine.arrays import Array
from bathtub.engine.formula import TIME, At, Guard, Log1mExp, LogAbs, LogCdf, Where
from bathtub.engine.kernel import Kernel
from bathtub.engine.newton import Packed
from bathtub.inference.chart import ORIGIN, Chart
from bathtub.inference.estimator import LIKELIHOODS, ByRank, Estimator
from bathtub.inference.observations import numbers, refuse_any
from bathtub.inference.own_objective import Differences
from bathtub.inference.percentiles import solved_quantile_gaps
from bathtub.inference.sample import Sample
from bathtub.models.symbols import CUMHAZARD

MARK = sp.Symbol("_mark", real=True)  # a second number for each observation

_NEAR_TIE = 1e-6  # across a relative gap this small, a density is more exact than a difference of cdfs
_NARROW = 3e-5  # an interval narrower than this share of its end may lose digits in a difference
_CLOSE = 3e-5  # logs of cumulative hazards nearer than this are better subtracted by the midpoint rule


def _interval(chart: Chart) -> sp.Expr:
    """Minus the log-probability of a failure between MARK and TIME."""
    before = At(chart.cumhazard(), MARK)
    return before - LogCdf(chart.cumhazard() - before)


def _between(chart: Chart, narrow: bool) -> sp.Expr:
    """The same for a user's interval, which may reach past the support or lie deep in either tail.

    The probability is S(MARK) (1 - exp(-D)), where D is the rise of the cumulative hazard. D is found from
    the logs of its ends, or for a `narrow` interval from the hazard at the middle if those logs nearly
    cancel.
    """
    low, high = chart.threshold, chart.model.support[1].xreplace(chart.values)
    late = chart.formula("log_cumhazard")
    late = late if high == sp.oo else Where(TIME, high, late, sp.oo)
    late = Where(low, TIME, late, -sp.oo) if chart.gap is None else Where(0, TIME - low, late, -sp.oo)
    early = At(late, MARK)
    # The guards keep 0 * inf out of the derivatives.
    log_rise = late + Guard(early - late, -750, 0, Log1mExp(early - late))
    if narrow:
        midpoint = At(chart.formula("loghazard"), (TIME + MARK) / 2) + LogAbs(TIME - MARK)
        log_rise = Where(late - early, _CLOSE, midpoint, log_rise)
    return Guard(early, -750, 0, sp.exp(early)) - Guard(
        7, log_rise, 0, LogCdf(sp.exp(log_rise, evaluate=False))
    )


_TERMS: dict[str, Callable[[Chart], sp.Expr]] = {
    "failure": lambda chart: -chart.logpdf,
    "survivor": lambda chart: chart.cumhazard(censored=True),
    "earlier": lambda chart: -chart.logcdf,
    "interval": _interval,
    "between": lambda chart: _between(chart, narrow=False),
    "narrow": lambda chart: _between(chart, narrow=True),
    "squared gap": lambda chart: (chart.cdf - MARK) ** 2,
    "cross-entropy": lambda chart: -MARK * chart.logcdf + (1 - MARK) * chart.cumhazard(),
    "right tail": lambda chart: MARK * chart.cumhazard() - 2 * chart.cdf,
    "squared quantile gap": lambda chart: (TIME - chart.formula("quantile").xreplace({CUMHAZARD: MARK})) ** 2,
}


@lru_cache(maxsize=1024)
def kernel_of(chart: Chart, term: str, bare: bool = False) -> Kernel:
    """A `bare` one has the times themselves as its only column after the weights."""
    if term == "squared quantile gap" and chart.model.quantile is None:
        return solved_quantile_gaps(chart, MARK)
    data = [TIME.name] if bare else [TIME.name, MARK.name, ORIGIN.name, *chart.model.given]
    return chart.kernel(term, _TERMS[term], data, bare)


class Part(NamedTuple):
    """A weighted sum. `times` has a row for each sample of a batch; the others broadcast against it."""

    term: str | Kernel
    weights: Any
    times: Array
    marks: Any = 0.0
    lengths: Any = None  # how much of each sample's row counts, if not all


@dataclass
class Objective:
    """For each sample of a batch, the objective is `constant` plus `unit` times what is minimised."""

    chart: Chart
    data: Mapping[str, Any]  # ORIGIN and the given parameters
    parts: list[Part]
    size: float  # how many observations it rests on
    constant: Any = 0.0
    unit: Any = 1.0  # its arbitrary scale, which the optimiser's tolerances should not depend on
    may_diverge: bool = False
    density_at_origin: bool = False
    is_compiled: bool = field(init=False)
    _kernels: list[Kernel] = field(init=False)
    _packed: Packed | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        self._kernels = [
            kernel_of(self.chart, p.term) if isinstance(p.term, str) else p.term for p in self.parts
        ]
        self.is_compiled = all(kernel.is_compiled for kernel in self._kernels)

    def in_units(self, unit: Any) -> "Objective":
        """The same objective, whose parts are minimised as multiples of `unit`."""
        parts = [part._replace(weights=part.weights / np.reshape(unit, (-1, 1))) for part in self.parts]
        return replace(self, parts=parts, unit=unit)

    @property
    def packed(self) -> Packed:
        if self._packed is None:
            self._packed = self._pack()
        return self._packed

    def _pack(self) -> Packed:
        inputs = {name: np.reshape(value, (-1, 1)) for name, value in self.data.items()}
        table, placed, offset = list[int](), list[tuple[int | slice, Any]](), len(self.parts)
        for k, (part, kernel) in enumerate(zip(self.parts, self._kernels, strict=True)):
            batch, n = part.times.shape
            inputs[TIME.name], inputs[MARK.name] = part.times, part.marks
            table += kernel.address, offset, n
            placed.append((k, n if part.lengths is None else part.lengths))
            for column in (part.weights, *kernel.columns(inputs)):
                placed.append((slice(offset, offset + n), column))
                offset += n
        rows = np.empty((batch, offset))
        for place, values in placed:
            rows[:, place] = values
        return Packed(table, rows)

    def thinned(self, most: int) -> "Objective | None":
        """Nearly the same objective, with neighbouring observations merged. None if it is short already."""
        if all(part.times.shape[1] <= 2 * most or isinstance(part.term, Kernel) for part in self.parts):
            return None
        parts = []
        for part in self.parts:
            n, tail = part.times.shape[1], most // 50
            # The groups shrink to single observations in the tails, where one can decide the fit.
            edges = np.unique(np.round(n * np.sin(np.linspace(0, np.pi / 2, most)) ** 2).astype(int))
            edges = np.unique(np.clip([*range(tail), *edges, *range(n - tail, n)], 0, n))
            middles = (edges[:-1] + edges[1:]) // 2
            weights, marks = (np.broadcast_to(a, part.times.shape) for a in (part.weights, part.marks))
            merged = np.add.reduceat(weights, edges[:-1], axis=1)
            parts.append(Part(part.term, merged, part.times[:, middles], marks[:, middles]))
        return replace(self, parts=parts)


def objective_of(estimator: Estimator, sample: Sample) -> Objective:
    """`sample` is in order, unless the objective is the user's own."""
    region = estimator.region
    data: dict[str, Any] = dict(region.given)
    if region.chart.gap is not None:
        data[ORIGIN.name] = sample.times[:, sample.failed].min(axis=1)
    if not callable(estimator.method):
        return _named(region.chart, data, sample, estimator.method, estimator.weights, estimator.positions)
    times = sample.expanded("an objective of your own")
    own = Differences(region.chart, estimator.method, region.given, region.ceiling)
    theta, typical = region.locate(estimator.points(sample)[:1], data, len(times))
    units = np.array(list(map(own.unit, region.confine(theta, data)[:, 0], typical, times)))
    return Objective(region.chart, data, [Part(own.kernel, 1.0, times)], times.shape[1]).in_units(units)


def _named(
    chart: Chart,
    data: Mapping[str, Any],
    sample: Sample,
    method: str,
    weights: ByRank | None,
    positions: ByRank | None,
) -> Objective:
    """`sample` is in order."""
    if not sample.is_plain:
        if method == "mle":
            return _any_likelihood(chart, data, sample)
        sample.require_plain(f"method {method!r}")
    if method in LIKELIHOODS:
        return _likelihood(chart, data, sample, method)
    times = sample.expanded(f"method {method!r}")
    n = times.shape[1]
    i = np.arange(1.0, n + 1)
    middles = (i - 0.5) / n
    if method == "ad":
        return Objective(chart, data, [Part("cross-entropy", 2.0, times, middles)], n, constant=-n)
    if method == "rad":
        return Objective(chart, data, [Part("right tail", 1.0, times, 2 * (1 - middles))], n, constant=n / 2)
    if method == "cvm":
        return Objective(chart, data, [Part("squared gap", 1.0, times, middles)], n, constant=1 / (12 * n))
    targets = i / (n + 1) if positions is None else by_rank("positions", positions, n)
    if method == "percentile":
        refuse_any("positions", targets, (targets <= 0) | (targets >= 1), "a position lies between 0 and 1")
        part = Part("squared quantile gap", 1.0, times, -np.log1p(-targets))
        return Objective(chart, data, [part], n).in_units(sample.rough({}).sd ** 2)
    refuse_any("positions", targets, (targets < 0) | (targets > 1), "a position lies from 0 to 1")
    w = np.ones(n)
    if method == "wlse":  # by default one over the variance of F at the i-th order statistic
        w = (
            (n + 1.0) ** 2 * (n + 2) / (i * (n - i + 1))
            if weights is None
            else by_rank("weights", weights, n)
        )
        refuse_any("weights", w, w < 0, "a weight cannot be negative")
        if not w.any():
            raise ValueError("every weight is zero")
    return Objective(chart, data, [Part("squared gap", w, times, targets)], n).in_units(w.mean())


def by_rank(name: str, given: ByRank, n: int) -> Array:
    with np.errstate(all="ignore"):
        return numbers(name, given(np.arange(1.0, n + 1), n) if callable(given) else given, n)


def _likelihood(chart: Chart, data: Mapping[str, Any], sample: Sample, method: str) -> Objective:
    times, count, failed = sample.times, sample.count, sample.failed
    parts, constant = [], 0.0
    if np.count_nonzero(failed) < len(failed):
        running, ended = (~failed).nonzero()[0], failed.nonzero()[0]
        parts.append(Part("survivor", count.take(running), times.take(running, 1)))
        times, count = times.take(ended, 1), count.take(ended)
    if method == "mle":
        parts.append(Part("failure", count, times))
    elif method == "mps":
        spacings, constant = _spacings(times, count)
        parts += spacings
    else:
        # Both replace the density at the first failure, and at any tied with it: cmle by the probability
        # up to the next failure, and mmle by nothing.
        first, later = times[:, :1], times > times[:, :1]
        if not later[:, -1].all():
            raise ValueError(f"method {method!r} needs failures at two different times")
        second = np.take_along_axis(times, later.argmax(axis=1, keepdims=True), axis=1)
        parts.append(Part("failure", (count * later)[:, 1:], np.maximum(times[:, 1:], second)))
        if method == "cmle":
            parts.append(Part("interval", (count * ~later).sum(axis=1, keepdims=True), second, first))
    with_density = "failure" in [part.term for part in parts]
    return Objective(
        chart, data, parts, float(np.add.reduce(count)), constant, 1.0, with_density, method in ("mle", "mps")
    )


def _any_likelihood(chart: Chart, data: Mapping[str, Any], sample: Sample) -> Objective:
    """Of any observations: each has its density or probability, given that it survived to its entry."""
    times, weights, between = sample.times, sample.weights, sample.in_interval
    exact, since = sample.failed & ~between, times if sample.since is None else sample.since
    narrow = between & (times - since < _NARROW * abs(times)).any(axis=0)
    kinds = {"survivor": ~sample.failed, "failure": exact, "between": between & ~narrow, "narrow": narrow}
    parts = [
        Part(term, weights[rows], times[:, rows], since[:, rows])
        for term, rows in kinds.items()
        if rows.any()
    ]
    if sample.entry is not None and (late := sample.entry > 0).any():
        ages, place = np.unique(sample.entry[late], return_inverse=True)
        parts.append(Part("survivor", -np.bincount(place, weights[late]), np.tile(ages, (len(times), 1))))
    size = sample.count[sample.failed].sum()
    # Only a density can grow without bound.
    at_origin = bool(exact.any() and times[:, exact].min() == times[:, sample.failed].min())
    objective = Objective(
        chart, data, parts, size, may_diverge=bool(exact.any()), density_at_origin=at_origin
    )
    return objective.in_units(weights[sample.failed].sum() / size)


def _spacings(times: Array, count: Array) -> tuple[list[Part], Any]:
    """The n + 1 spacings of the failures. Each that is zero gives way to the density (Cheng and Amin)."""
    parts = [Part("earlier", 1.0, times[:, :1]), Part("survivor", 1.0, times[:, -1:])]
    if (repeated := count > 1).any():
        parts.append(Part("failure", count[repeated] - 1, times[:, repeated]))
    early, late = times[:, :-1], times[:, 1:]
    gaps, extent = late - early, times[:, -1:] - times[:, :1]
    tied = gaps <= _NEAR_TIE * np.minimum(late - times[:, :1], np.minimum(abs(late), extent))
    if not tied.any():
        return parts + ([Part("interval", 1.0, late, early)] if gaps.size else []), 0.0
    lengths = tied.sum(axis=1)
    order = np.argsort(~tied, axis=1, kind="stable")[:, : lengths.max()]
    used = np.arange(lengths.max()) < lengths[:, None]
    middles = np.take_along_axis(early + gaps / 2, order, axis=1)
    parts.append(Part("failure", 1.0 * used, np.where(used, middles, middles[:, :1]), lengths=lengths))
    if not tied.all():  # a tie's place is taken by the whole range, with no weight
        ends = np.where(tied, times[:, -1:], late), np.where(tied, times[:, :1], early)
        parts.append(Part("interval", 1.0 * ~tied, *ends))
    return parts, -np.log(np.where(tied & (gaps > 0), gaps, 1)).sum(axis=1)
