"""Handing an objective and its starts to the optimiser, and reading what comes back as estimates."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bathtub.engine import newton
from bathtub.engine.arrays import Array
from bathtub.engine.graph import numeric
from bathtub.inference.estimator import Estimator
from bathtub.inference.objectives import Objective
from bathtub.inference.starts import Starts
from bathtub.inference.status import CODE, NO_ESTIMATE, Status

# By the optimiser's outcome.
_CODE_OF = np.array([CODE[s] for s in (Status.CONVERGED, Status.LIMIT, Status.LIMIT, *NO_ESTIMATE)], np.int8)
_IS_ABRUPT = np.arange(len(_CODE_OF)) == newton.ABRUPT


class Estimates(NamedTuple):
    """One row a sample."""

    theta: Array  # in the chart's coordinates
    params: Array  # all of the model's
    objective: Array
    status: NDArray[np.int8]  # positions in STATUSES
    on_bound: NDArray[np.bool_]  # by coordinate
    loose: NDArray[np.int8]  # newton.FALLING, RISING or UNIDENTIFIED, by coordinate
    only_local: NDArray[np.bool_]
    abrupt: NDArray[np.bool_]  # a limit in which the law gets a sharp end at an observation

    def take(self, rows: Any) -> "Estimates":
        return Estimates._make(np.asarray(column)[rows] for column in self)

    def put(self, rows: Any, others: "Estimates") -> None:
        for ours, theirs in zip(self, others, strict=True):
            np.asarray(ours)[rows] = theirs


def tolerance(estimator: Estimator, size: float) -> float:
    # Differences are noisier than derivatives, and rounding grows with the number of terms.
    # Uneven weights leave most of the squares tiny, and so their sum flat.
    least = 1e-6 if callable(estimator.method) else 1e-9 if estimator.method == "wlse" else 1e-8
    return least * max(1.0, size / 1e4)


def estimate(
    estimator: Estimator,
    objective: Objective,
    starts: Starts,
    short: bool = False,
    to_beat: ArrayLike = np.inf,
) -> Estimates:
    """A `short` search gives up on a descent that will not be the best, or not below `to_beat`."""
    packed, constant, unit = objective.packed, objective.constant, objective.unit
    problem = problem_of(
        estimator,
        objective.size,
        objective.may_diverge,
        objective.density_at_origin,
        objective.is_compiled,
        short,
    )
    bar = np.empty(len(packed.rows))
    bar[:] = (to_beat - constant) / unit
    theta, value, outcome, diverges, ways = newton.minimise(problem, packed, *starts, bar)
    status, abrupt = _CODE_OF.take(outcome), _IS_ABRUPT.take(outcome)
    on_bound = np.zeros(theta.shape, bool)
    found = Estimates(theta, theta, constant + unit * value, status, on_bound, ways, diverges, abrupt)
    return describe(estimator, objective, found)


@lru_cache(maxsize=1024)
def problem_of(
    estimator: Estimator,
    size: float,
    may_diverge: bool,
    density_at_origin: bool,
    is_compiled: bool,
    short: bool,
) -> bytes:
    """The middle four arguments are an `Objective`'s."""
    region, unbounded = estimator.region, estimator.model.unbounded and estimator.method == "mle"
    return newton.problem(
        len(region.floor),
        linear=region.chart.linear,
        additive=region.chart.additive,
        floor=region.floor,
        ceiling=region.ceiling,
        open_floor=region.open_floor,
        open_ceiling=region.open_ceiling,
        fixed=region.held,
        size=size,
        tolerance=tolerance(estimator, size),
        may_diverge=may_diverge,
        may_diverge_at_floor=may_diverge and density_at_origin,
        does_diverge=may_diverge and unbounded and region.whole,
        iterations=600 if is_compiled else 150,
        short=short,
    )


def value_at(estimator: Estimator, objective: Objective, theta: Array, reach: Array) -> float:
    """What is minimised for a single sample, at one point."""
    return float(newton.evaluate(objective.packed, theta[None], reach[None], estimator.region.held)[0, 0])


def describe(estimator: Estimator, objective: Objective, found: Estimates) -> Estimates:
    """With the parameters and bounds that its coordinates mean."""
    region, theta, status, loose = estimator.region, found.theta, found.status, found.loose
    params = region.chart.to_params(theta, objective.data)
    if estimator.model.alias and estimator.model.alias.when:
        _apply_alias(estimator, objective, theta, params)
    on_bound = found.on_bound
    if region.has_edges:
        on_bound = ((theta == region.floor) | (theta == region.ceiling)) & ~region.held & (loose == 0)
        status[(status == CODE[Status.CONVERGED]) & on_bound.any(axis=1)] = CODE[Status.BOUNDARY]
    for name, fixed in region.fixed.items():  # exactly, whatever the chart's rounding
        params[:, estimator.model.names.index(name)] = fixed
    return Estimates(theta, params, found.objective, status, on_bound, loose, found.only_local, found.abrupt)


def _apply_alias(estimator: Estimator, objective: Objective, theta: Array, params: Array) -> None:
    """Rewrite estimates in the model's preferred form, where the region allows."""
    alias, region = estimator.model.alias, estimator.region
    assert alias
    columns = dict(zip(estimator.model.names, params.T, strict=True))
    rows = np.all([columns[name] == value for name, value in alias.when.items()], axis=0)
    if rows.any():
        columns |= {name: numeric(formula)(columns) for name, formula in alias.report.items()}
        other = region.chart.to_coordinates(columns, objective.data, np.empty_like(theta))
        allowed = np.where(region.held, other == theta, (other >= region.floor) & (other <= region.ceiling))
        rows &= allowed.all(axis=1)
        theta[rows] = other[rows]
        params[:] = region.chart.to_params(theta, objective.data)
