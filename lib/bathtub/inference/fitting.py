"""Fitting one sample, and saying what kind of fit it is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bathtub.engine import newton
from bathtub.engine.arrays import Array
from bathtub.inference.admission import admit, require_law
from bathtub.inference.chart import Chart
from bathtub.inference.corners import on_corner
from bathtub.inference.direct import direct_fit
from bathtub.inference.estimates import Estimates
from bathtub.inference.estimator import ByRank, Estimator, Method
from bathtub.inference.information import covariance
from bathtub.inference.objectives import Objective, objective_of
from bathtub.inference.region import Bounds
from bathtub.inference.sample import Sample, Times, read_sample
from bathtub.inference.search import Found, plain_estimator, search
from bathtub.inference.status import NO_ESTIMATE, REGULAR, STATUSES, Status
from bathtub.models.catalogue import find_model, is_catalogued
from bathtub.models.law import Law
from bathtub.models.model import Model

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Basis:
    """What a fit was made from, for the intervals and tests that go on from it."""

    estimator: Estimator
    sample: Sample
    estimates: Estimates
    searched: Objective | None = None

    def __reduce__(self) -> Any:
        return Basis, (self.estimator, self.sample, self.estimates)  # an objective holds compiled code

    def objective(self) -> Objective:
        return self.searched or objective_of(self.estimator, admit(self.estimator, self.sample))

    @cached_property
    def errors(self) -> tuple[Array, Array] | None:
        """Standard errors and correlations, where the fit has them."""
        if self.estimator.method != "mle" or STATUSES[self.estimates.status.item(0)] not in REGULAR:
            return None
        objective = self.objective()
        errors, correlations = covariance(self.estimator, objective, self.estimates)
        return errors if objective.unit == 1 else errors / math.sqrt(objective.unit), correlations


class Fit:
    """The result of `fit`. Read `status` and `notes` before `params`."""

    def __init__(self, found: Found, sample: Sample, corner: str = "") -> None:
        self.basis = Basis(found.estimator, sample, found.estimates, found.searched)  # not stable
        if found.errors:
            self.basis.errors = found.errors
        self.model: str = found.estimator.model.name
        self.params: dict[str, float] = found.params
        self.objective: float = found.value  # the quantity minimised
        self.status: Status = found.status
        limit = found.limit or (_as_searched(found) if self.status == Status.LIMIT else None)
        self.limit: Fit | None = Fit(limit, sample) if limit else None  # of the limiting law
        self.k: int = found.estimator.k
        self.notes: list[str] = _notes(found, self.params, corner)
        # A descent also ends where a parameter's square overflows, though a single peak may lie further on.
        most = 1e150 if self.status == Status.LIMIT and found.estimator.model.single_peak else math.inf
        if self.status not in NO_ESTIMATE and not all(abs(value) < most for value in self.params.values()):
            self.status, self.notes = (
                Status.FAILED,
                ["an estimate is beyond the floats; another unit of time may help"],
            )
        if found.estimator.model.is_checked and self.status not in NO_ESTIMATE:
            try:
                self.law = found.estimator.model(**self.params)
            except ValueError as error:  # the search has ended where a user's formula is no distribution
                self.status, self.notes = Status.FAILED, [str(error)]

    def __repr__(self) -> str:
        return f"<{self.status} fit of {self.model}: {self.params}, loglik {self.loglik}, notes {self.notes}>"

    @cached_property
    def law(self) -> Law:
        return self.basis.estimator.model(**self.params)

    @cached_property
    def n(self) -> int:
        return int(self.basis.sample.count.sum())

    @cached_property
    def loglik(self) -> float:
        """The ordinary log-likelihood at the estimate, whatever the method."""
        if self.basis.estimator.method == "mle":
            return -self.objective
        if self.status in NO_ESTIMATE or self.basis.estimator.method == "mmle":
            return math.nan
        law, times, failed = (self.limit or self).law, self.basis.sample.times[0], self.basis.sample.failed
        with np.errstate(all="ignore"):
            return float(
                (self.basis.sample.count * np.where(failed, law.logpdf(times), law.logsf(times))).sum()
            )

    @cached_property
    def se(self) -> dict[str, float]:
        """From the observed information; NaN where that has no meaning."""
        errors = self.basis.errors[0][0].tolist() if self.basis.errors else []
        return dict.fromkeys(self.params, math.nan) | dict(
            zip(self.basis.estimator.region.chart.names, errors, strict=False)
        )

    @cached_property
    def cov(self) -> "pd.DataFrame":
        import pandas as pd

        names = self.basis.estimator.region.chart.names
        with np.errstate(all="ignore"):
            values = (
                np.outer(self.basis.errors[0], self.basis.errors[0]) * self.basis.errors[1][0]
                if self.basis.errors
                else math.nan
            )
        return pd.DataFrame(values, names, names).reindex(index=list(self.params), columns=list(self.params))

    def _criterion(self, penalty: float) -> float:
        return math.nan if self.status in NO_ESTIMATE else penalty * self.k - 2 * self.loglik

    @property
    def aic(self) -> float:
        return self._criterion(2)

    @property
    def aicc(self) -> float:
        spare = self.n - self.k - 1
        return self._criterion(2 * self.n / spare) if spare > 0 else math.nan

    @property
    def bic(self) -> float:
        return self._criterion(math.log(self.n))

    @property
    def hqic(self) -> float:
        return self._criterion(2 * math.log(math.log(self.n))) if self.n > 1 else math.nan


def fit(
    model: str | Model,
    times: Times,
    event: ArrayLike | None = None,
    count: ArrayLike | None = None,
    method: Method = "mle",
    fixed: Mapping[str, float] | None = None,
    *,
    start: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    weights: ByRank | None = None,
    positions: ByRank | None = None,
) -> Fit:
    """Fit a model to lifetimes. No starting values are needed.

    `event` is 1 for a failure and 0 for a unit still running, and `count` the number of units in each
    row. For any other kind of data, `times` is an `Observations` or a `scipy.stats.CensoredData`.

    `method` names an estimator, or is a function `objective(law, times)` to minimise, which gets
    the times in their given order. `fixed` holds parameters at given values, and `bounds` confines them
    to closed intervals. `start` replaces the search by one descent from that point. `weights` replaces
    those of "wlse", and `positions` the targets i / (n + 1) of least squares: each is a number for every
    rank, or a function `(i, n)` of the ranks 1 to n.
    """
    model = find_model(model)
    options = (fixed, start, bounds, weights, positions)
    plain = isinstance(method, str) and all(option is None for option in options)
    estimator = plain_estimator(model, method) if plain else Estimator(model, method, *options)
    return fit_sample(estimator, read_sample(times, event, count))


def fit_sample(estimator: Estimator, sample: Sample, known: dict[Model, Found | None] | None = None) -> Fit:
    if not is_catalogued(estimator.model):
        require_law(estimator, sample)
    direct, rows = direct_fit(estimator, sample), len(sample.count)
    if not (direct or callable(estimator.method)):
        sample = sample.in_order()
        if len(sample.count) < rows:  # merged, it may be short enough; and grouping must not change a fit
            direct = direct_fit(estimator, sample)
    if direct:
        return Fit(*direct)
    found = search(estimator, sample, known=known)
    found, corner = (sample.since is not None and on_corner(found, sample)) or (found, "")
    return Fit(found, sample, corner)


def _as_searched(found: Found) -> Found | None:
    """A limit whose own parameter would overflow on the way, as a fit of the same laws in another one."""
    estimator, estimates = found.estimator, found.estimates
    chart = estimator.region.chart
    if not estimator.model.searched_as or not estimator.region.whole:
        return None
    with np.errstate(all="ignore"):
        if np.allclose(chart.to_params(estimates.theta, {}), estimates.params, atol=0):
            return None
    twin = replace(estimator, model=_searched_model(chart), start=None)
    return Found(twin, estimates._replace(params=estimates.theta))


@cache
def _searched_model(chart: Chart) -> Model:
    formulas = {name: chart.formula(name) for name in ("cumhazard", "quantile")}
    return replace(chart.model, **formulas, searched_as=None, nests=(), start=None)


def _values(found: Found) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in found.params.items())


def _notes(found: Found, params: dict[str, float], corner: str) -> list[str]:
    estimator, estimates, status = found.estimator, found.estimates, found.status
    chart = estimator.region.chart
    if status == Status.FAILED:
        return [
            "no start led to an optimum, a limit or an unbounded likelihood; params is the best point seen"
        ]
    if status == Status.UNBOUNDED:
        return [
            "the likelihood grows without bound, and no local maximum could serve; params is not an estimate"
        ]
    notes, running = [corner] if corner else [], []
    for i, (param, way) in enumerate(zip(chart.params, estimates.loose[0].tolist(), strict=True)):
        if estimates.on_bound.item(0, i):
            value = params[param.name]
            cornered = corner and value not in (param.low, param.high)
            place = "is held by that corner" if cornered else f"is on its bound {value:g}"
            notes.append(f"{param.name} {place}, so it has no Wald error")
        elif way == newton.UNIDENTIFIED:
            notes.append(f"{param.name} is not identified: other values fit equally well")
        elif way and i == chart.gap:
            running.append(
                "the threshold tends to "
                + ("the first failure" if way == newton.FALLING else f"{param.low:g}")
            )
        elif way:
            end = param.high if way == newton.RISING else param.low
            running.append(f"{param.name} tends to {end:g}{'inity' * math.isinf(end)}")
    if status == Status.LIMIT:
        notes.append(f"the best value is only approached, as {' and '.join(running) or 'parameters run off'}")
    if status == Status.LIMIT and estimates.abrupt[0]:
        notes.append("in the limit the density has a sharp end at an observation")
    if found.limit:
        notes.append(f"the limit is the {found.limit.estimator.model.title} law with {_values(found.limit)}")
    if peak := found.lower_peak:
        height = f"loglik {-peak.value:.9g}" if estimator.method == "mle" else f"objective {peak.value:.9g}"
        notes.append(f"a local optimum, with {height}, lies at {_values(peak)}; start= there gives its fit")
    if estimates.only_local[0]:
        notes.append("this is only a local maximum: elsewhere the likelihood grows without bound")
    if estimator.method == "mmle":
        notes.append("the threshold is set at the first failure, where the ordinary likelihood has no value")
    if estimator.model.alias and estimator.is_aliased(params):
        notes.append(estimator.model.alias.note)
    return notes
