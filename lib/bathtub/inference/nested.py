"""What the fits of a model's sub-models and limiting laws say about its own, for each sample of a batch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bathtub.engine import newton
from bathtub.engine.arrays import Array
from bathtub.engine.graph import numeric
from bathtub.inference.estimates import Estimates, describe, tolerance
from bathtub.inference.estimator import Estimator
from bathtub.inference.objectives import Objective
from bathtub.inference.status import CODE, STATUSES, Status
from bathtub.models.model import Nest, Start
from bathtub.models.symbols import FAR

ON_THE_WAY, NEARLY_THERE = 1e2, 1e9  # values of FAR at which to start near a limit

_BOUNDARY, _LIMIT, _UNBOUNDED, _FAILED = (CODE[status] for status in STATUSES[1:])


@dataclass
class Found:
    """A search's result. All but `estimates` speak of the first sample."""

    estimator: Estimator
    estimates: Estimates
    limit: "Found | None" = None
    lower_peak: "Found | None" = None  # a local optimum that a far limit has beaten
    searched: Objective | None = None  # if it is small enough to keep
    errors: tuple[Array, Array] | None = None  # and their correlations, if they came with the estimates

    @property
    def status(self) -> Status:
        return STATUSES[self.estimates.status.item(0)]

    @property
    def value(self) -> float:
        return float(self.estimates.objective.item(0))

    @property
    def params(self) -> dict[str, float]:
        return dict(zip(self.estimator.model.names, self.estimates.params[0].tolist(), strict=True))


Nested = Sequence[tuple[Nest, Found]]


def within(estimator: Estimator, nest: Nest, inner: Found, far: float) -> Start:
    """A sub-model's fits, as parameters of the larger model. NaN where there is none."""
    params = np.where(inner.estimates.status[:, None] <= _LIMIT, inner.estimates.params, np.nan)
    own = dict(zip(nest.model.names, params.T, strict=True))
    inputs = {**estimator.region.given, **own, FAR.name: far}
    return {**own, **{name: numeric(value)(inputs) for name, value in nest.values.items()}}


def margin(estimator: Estimator, objective: Objective, value: Array) -> Array:
    """By how much two searches can differ on one optimum."""
    return 10 * tolerance(estimator, objective.size) * objective.unit + 1e-12 * abs(value)


def with_nested(found: Found, objective: Objective, nested: Nested) -> Found:
    """Prefer a limit that the search could only approach, and pass on what the sub-models showed."""
    if not nested:
        return found
    ours, inners = found.estimates, [inner.estimates for _, inner in nested]
    diverges = np.any([(inner.status == _UNBOUNDED) | inner.only_local for inner in inners], axis=0)
    ours.only_local[:] |= diverges
    noise = margin(found.estimator, objective, ours.objective)
    usable = np.array([np.where(inner.status <= _LIMIT, inner.objective, np.inf) for inner in inners])
    # Where the likelihood is unbounded, a sharp end is only a way up it.
    is_limit = [
        (nest.is_limit | (inner.status == _LIMIT)) & ~(ours.only_local & inner.abrupt)
        for (nest, _), inner in zip(nested, inners, strict=True)
    ]
    limits = np.where(is_limit, usable, np.inf)
    wins = limits.min(axis=0) < ours.objective + np.where(ours.status <= _BOUNDARY, -noise, noise)
    for k, (nest, inner) in enumerate(nested):
        if (rows := wins & (ours.status != _UNBOUNDED) & (limits.argmin(axis=0) == k)).any():
            found = _at_limit(found, objective, nest, inner, rows)
    ours = found.estimates
    # From a better sub-model the likelihood rises without bound, so a lower peak is no estimate.
    outdone = ours.only_local & (usable.min(axis=0) < ours.objective - noise)
    lost = outdone | (diverges & ((ours.status == _FAILED) | ours.abrupt))
    ours.status[lost], ours.objective[lost] = _UNBOUNDED, -np.inf
    return replace(found, limit=None) if lost[0] else found


def _at_limit(found: Found, objective: Objective, nest: Nest, inner: Found, rows: np.ndarray) -> Found:
    estimator, ours, theirs = found.estimator, found.estimates, inner.estimates
    region = estimator.region

    def coordinates(far: float) -> Array:
        theta = np.empty_like(ours.theta)
        region.chart.to_coordinates(within(estimator, nest, inner, far), objective.data, theta)
        return np.clip(theta, region.floor, region.ceiling)

    theta, loose = coordinates(NEARLY_THERE), np.zeros_like(ours.loose)
    growth = np.log(theta / coordinates(NEARLY_THERE**0.5))
    loose[growth > 0.5], loose[growth < -0.5] = newton.RISING, newton.FALLING
    for name, ways in zip(inner.estimator.region.chart.names, theirs.loose.T, strict=True):
        for i, same in enumerate(region.chart.names):
            if str(nest.values.get(same, same)) == name:
                loose[:, i] = np.where(loose[:, i], loose[:, i], ways)
    running = rows & loose.any(axis=1)
    placed = running & np.isfinite(theta).all(axis=1)
    ours.theta[placed], ours.loose[running] = theta[placed], loose[running]
    ours.objective[rows] = np.minimum(theirs.objective, ours.objective)[rows]
    ours.status[rows], ours.abrupt[rows] = _LIMIT, theirs.abrupt[rows]
    limit = inner.limit or (inner if nest.is_limit else None)
    return Found(estimator, describe(estimator, objective, ours), limit if rows[0] else found.limit)
