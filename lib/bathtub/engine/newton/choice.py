"""The search for one sample: a descent from each start, and the choice among their ends."""

import math

from bathtub.engine.arrays import Array
from bathtub.engine.newton.descent import descend
from bathtub.engine.newton.jit import compiled
from bathtub.engine.newton.judgement import STALLED_GAIN, TOO_FAR, factor_between
from bathtub.engine.newton.probe import probe
from bathtub.engine.newton.state import (
    ABRUPT,
    BRIEFLY,
    CONVERGED,
    DROPPED,
    FAILED,
    FALLING,
    FLAT,
    LIMIT,
    RISING,
    UNBOUNDED,
    Record,
)
from bathtub.engine.newton.step import copy

HANDICAP = 10  # in tolerances: between ends as near as this, the better understood one wins
ADRIFT = 30  # for each term: a dive this far above the other ends was only sliding down a steep wall
FACE_STEPS = 8  # that a short search spends on a face, as what it finds there is only a start
SETTLING_STEPS, SETTLING_LOSS = 30, 0.1  # with more of either, `settle` has left the limit's path


@compiled
def keep(p: int, end: Record, outcome: int, descent: Record) -> None:
    end.outcome, end.value = outcome, descent.value
    for i in range(p):
        end.theta[i], end.ways[i] = descent.here.theta[i], descent.ways[i]


@compiled
def handicapped(problem: Record, outcome: int, value: float) -> float:
    return value + (0.0 if outcome == CONVERGED else HANDICAP * problem.tolerance)


@compiled
def search(problem: Record, space: Record, count: int, starts: Array, first: int, pins: Array) -> bool:
    """Leave the answer in `space.best`, and say whether any start found the objective unbounded."""
    p, descent = problem.p, space.descent
    best, dive, spike, stalled = space.best, space.dive, space.spike, space.stalled
    best.outcome = dive.outcome = spike.outcome = stalled.outcome = FAILED
    best.value = dive.value = spike.value = stalled.value = math.inf
    for i in range(p):
        best.theta[i], best.ways[i], spike.ways[i] = starts[first + i], 0, 0
    descent.trail.count = space.walker.trail.count = 0
    descent.trail.dive = math.inf
    space.walker.hurried, space.walker.iterations = False, problem.iterations
    for s in range(count):
        on_face, brief = False, problem.short
        for i in range(p):
            descent.here.theta[i], descent.pinned[i] = starts[first + s * p + i], pins[s * p + i]
            on_face = on_face or pins[s * p + i] != problem.fixed[i]
            brief = brief or pins[s * p + i] == BRIEFLY
        if on_face:
            descent.hurried = False
            descent.iterations = FACE_STEPS if brief else problem.iterations
            descend(problem, descent)
            for i in range(p):
                descent.pinned[i] = problem.fixed[i]
        descent.hurried, descent.iterations = problem.short, problem.iterations
        outcome = descend(problem, descent)
        value = descent.value
        if outcome in (UNBOUNDED, ABRUPT, FAILED):
            other = dive if outcome == UNBOUNDED else spike if outcome == ABRUPT else stalled
            if value < other.value:
                keep(p, other, outcome, descent)
                descent.trail.dive = dive.value - ADRIFT * problem.size
        elif outcome != DROPPED and handicapped(problem, outcome, value) < handicapped(
            problem, best.outcome, best.value
        ):
            keep(p, best, outcome, descent)
            descent.trail.to_beat = min(value, descent.trail.to_beat)
    descent.hurried = False
    if best.outcome == FLAT:
        copy(p, best.theta, descent.here.theta)
        keep(p, best, probe(problem, space), descent)
    if best.outcome == LIMIT:
        settle(problem, best, descent)
    return conclude(problem, space)


@compiled
def settle(problem: Record, best: Record, descent: Record) -> None:
    """A limit that is known by distance may still be gaining. Report it at one distance, by any path."""
    farthest, factor = -1, TOO_FAR
    for i in range(problem.p):
        descent.here.theta[i] = best.theta[i]
        if best.ways[i] and best.theta[i] > 0 and not problem.linear[i]:
            distance = factor_between(best.theta[i], problem.typical[i])
            if distance > factor:
                farthest, factor = i, distance
    if farthest < 0:
        return
    typical = problem.typical[farthest]
    descent.here.theta[farthest] = typical * TOO_FAR if best.theta[farthest] > typical else typical / TOO_FAR
    descent.pinned[farthest], descent.iterations = True, SETTLING_STEPS
    if descend(problem, descent) == CONVERGED and descent.value < best.value + SETTLING_LOSS:
        best.value = descent.value
        copy(problem.p, descent.here.theta, best.theta)


@compiled
def conclude(problem: Record, space: Record) -> bool:
    """Set the best ordinary end against the other kinds of end, and the open bounds."""
    p, best, spike, stalled = problem.p, space.best, space.spike, space.stalled
    if space.dive.value < min(best.value, spike.value) + ADRIFT * problem.size:
        spike = space.dive
    elif problem.does_diverge:
        spike.outcome = UNBOUNDED
        copy(p, stalled.theta if stalled.value < math.inf else best.theta, spike.theta)
    diverges = spike.outcome == UNBOUNDED or best.outcome == UNBOUNDED
    # Where the objective is unbounded, sharp ends and stalled descents are on their way down it.
    if (spike.outcome == ABRUPT and spike.value < best.value - HANDICAP * problem.tolerance) or (
        spike.outcome == UNBOUNDED and best.outcome >= ABRUPT
    ):
        best.outcome, best.value = spike.outcome, spike.value
        for i in range(p):
            best.theta[i], best.ways[i] = spike.theta[i], spike.ways[i]
    if not diverges and stalled.value < best.value - STALLED_GAIN * problem.tolerance:
        best.outcome, best.value = FAILED, stalled.value
        copy(p, stalled.theta, best.theta)
    for i in range(p):
        falling = problem.open_floor[i] and best.theta[i] == problem.floor[i]
        rising = problem.open_ceiling[i] and best.theta[i] == problem.ceiling[i]
        if (falling or rising) and best.outcome <= LIMIT:
            best.outcome, best.ways[i] = LIMIT, FALLING if falling else RISING
    return diverges
