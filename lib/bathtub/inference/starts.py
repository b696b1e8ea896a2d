"""Where the searches begin."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from bathtub.engine import newton
from bathtub.engine.arrays import Array
from bathtub.inference.estimator import Estimator
from bathtub.inference.objectives import Objective
from bathtub.models.model import Start

_SCATTER = 3.0  # on the log scale, either way
_SCREENING = 17  # edges of the groups into which a sample is merged, to rank guesses
_SHRUNK = math.exp(-6)  # of a parameter's typical size; a large value is as many times that size


class Starts(NamedTuple):
    theta: Array  # by sample, start and coordinate
    pins: np.ndarray  # by start and coordinate: what is held during a first descent
    typical: Array  # by sample and coordinate: the size of a change that matters


@cache
def _scatter(count: int, p: int) -> Array:
    """Steps that spread starts evenly around the first one; the same on every call."""
    rng = np.random.default_rng(0)
    strata = np.array([rng.permutation(count) for _ in range(p)]).T + 0.5
    return _SCATTER * (2 * strata / count - 1)


def starts_of(
    estimator: Estimator,
    objective: Objective,
    points: Sequence[Start],
    faces: Sequence[Mapping[str, float]] = (),
    scatter: int = 0,
    ridges: bool = False,
) -> Starts:
    """The points in coordinates. The first is also put on each of the `faces`, and scattered.

    With `ridges`, each parameter in turn is also held at a small value while the others adapt, and let go
    from a large one. That reaches optima far along a ridge, to which no scattered start leads.
    """
    region, chart = estimator.region, estimator.region.chart
    nests = [pins for pins in faces if not any(region.held[chart.names.index(name)] for name in pins)]
    points = [*points, *({**points[0], **pins} for pins in nests)]
    theta, typical = region.locate(points, objective.data, len(objective.parts[0].times))
    if scatter:
        steps = _scatter(scatter, len(chart.names))
        first, size = theta[:, :1], typical[:, None]
        moved = np.where(chart.linear, first + size * steps / 2, size * np.exp(steps))
        theta = np.concatenate([theta, np.where(region.held, first, moved)], axis=1)
    pins = region.held[None].repeat(theta.shape[1], 0)
    for s, nest in enumerate(nests, start=len(points) - len(nests)):
        pins[s, [chart.names.index(name) for name in nest]] = True
    if ridges:
        each = np.eye(len(chart.names), dtype=bool)[~(region.held | chart.linear)]
        small, large = (np.where(each, f * typical[:, None], theta[:, :1]) for f in (_SHRUNK, 1 / _SHRUNK))
        theta = np.concatenate([theta, small, large], axis=1)
        held = np.broadcast_to(region.held, each.shape)
        pins = np.concatenate([pins, np.where(each, newton.BRIEFLY, held), held], dtype=np.int8)
    return Starts(region.confine(theta, objective.data), pins, typical)


def most_promising(estimator: Estimator, objective: Objective, points: list[Start]) -> list[Start]:
    """For each sample, the points in order of the objective, the least first."""
    if len(points) == 1:
        return points
    objective = objective.thinned(_SCREENING) or objective
    starts = starts_of(estimator, objective, points)
    held = np.ones_like(starts.typical, dtype=bool)
    values = [
        newton.evaluate(objective.packed, theta, starts.typical, held)[:, 0]
        for theta in starts.theta.swapaxes(0, 1)
    ]
    samples = np.arange(len(held))
    table = {
        name: np.array([np.broadcast_to(point[name], len(held)) for point in points]) for name in points[0]
    }
    order = np.argsort(values, axis=0, kind="stable")
    return [{name: column[chosen, samples] for name, column in table.items()} for chosen in order]
