"""What Python calls: two loops over a batch of samples, and `arrange`. Their arrays are flat."""

import math

from bathtub.engine.arrays import Array
from bathtub.engine.newton.arrange import arrange
from bathtub.engine.newton.choice import search
from bathtub.engine.newton.inverse import invert
from bathtub.engine.newton.jit import address_of, compiled
from bathtub.engine.newton.state import UNBOUNDED, Record
from bathtub.engine.newton.step import evaluate

__all__ = ["arrange", "evaluate_each", "minimise"]


@compiled
def take_sample(problem: Record, rows: Array, first: int) -> None:
    """A sample's row holds the length of each part, and then the parts' columns."""
    problem.row = address_of(rows) + 8 * first
    for k in range(problem.part_count):
        problem.lengths[k] = int(rows[first + k])


@compiled
def minimise(
    problem: Record,
    space: Record,
    batch: int,
    rows: Array,
    width: int,
    count: int,
    starts: Array,
    pins: Array,
    typical: Array,
    to_beat: Array,
    theta: Array,
    value: Array,
    outcome: Array,
    diverges: Array,
    ways: Array,
    inverted: int,
    out: Array,
) -> None:
    p, best = problem.p, space.best
    for r in range(batch):
        take_sample(problem, rows, r * width)
        for i in range(p):
            problem.typical[i] = typical[r * p + i]
        space.descent.trail.to_beat = to_beat[r]
        diverges[r] = search(problem, space, count, starts, r * count * p, pins)
        outcome[r], value[r] = best.outcome, -math.inf if best.outcome == UNBOUNDED else best.value
        for i in range(p):
            theta[r * p + i], ways[r * p + i] = best.theta[i], best.ways[i]
    if inverted:
        evaluate_each(problem, space, batch, rows, width, theta, theta, ways, inverted, out)


@compiled
def evaluate_each(
    problem: Record,
    space: Record,
    batch: int,
    rows: Array,
    width: int,
    theta: Array,
    reach: Array,
    pinned: Array,
    inverted: int,
    out: Array,
) -> None:
    p, descent = problem.p, space.descent
    point, size = descent.here, (p + 1) * (p + 2) // 2
    for r in range(batch):
        take_sample(problem, rows, r * width)
        for i in range(p):
            point.theta[i], descent.pinned[i] = theta[r * p + i], pinned[r * p + i]
            point.reach[i] = abs(reach[r * p + i]) or 1.0
        usable = evaluate(problem, point, descent.pinned)
        for k in range(size):
            if not inverted:
                out[r * size + k] = point.sums[k]
            elif not usable:
                point.sums[k] = math.nan
        if inverted:
            invert(p, point, descent.near, out, r * p * (p + 1))
