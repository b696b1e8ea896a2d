"""How a descent is going, and how it ended. Every threshold that tells one outcome from another is here."""

import math

from bathtub.engine.newton.jit import compiled
from bathtub.engine.newton.state import ABRUPT, FAILED, FALLING, FLAT, GOING, LIMIT, RISING, UNBOUNDED, Record
from bathtub.engine.newton.step import diagonalise

ROUNDING = 1e-13  # of a sum, relative to its value

# Collapse. Sharp and far from its start, an objective has no optimum but what rounding makes.
SPIKE = 1e14  # the relative curvature, for each term, of sharpness 1: the floats barely resolve such a dip
STRAYED = 1e4  # a factor from a parameter's typical size, beyond which sharpness is suspect
SUSPECT_SHARPNESS = 1e-9  # below this, no distance makes it so
HOPELESS_SHARPNESS = 1e4  # above this, further steps measure only rounding
COLLAPSING_STEPS = 12  # that a short search spends on a collapse that is not ahead
DIVE = 0.5  # a fall of the objective since it became sharp, which shows that the dip has no bottom
PRESSURE = 0.01  # a slope against an open floor, on the log scale, that would go on for ever

# Distance, as the factor by which a parameter has moved. The three split the way to the floats' end.
FAR, FARTHER, TOO_FAR = 1e40, 1e70, 1e100
STEADY_FALL = 0.3  # the least fall from FARTHER to TOO_FAR of an objective that is unbounded
STEADY_SHARE = 0.55  # and the least share of the fall from FAR to FARTHER; towards a limit it dies away

# Fading. Long steps that each gain a steady fraction of the last are the way to a limit. Before an optimum,
# however distant, the steps shrink or the gains collapse.
LONG_STEP = 0.3  # in reaches
LEAST_FADE, MOST_FADE = 0.02, 0.9
FADING_STEPS = 5
SMOOTH = 1e-4  # the sharpness up to which fading is believed
SHARPENING, SHARP_AT_ALL = 100, 1e-11  # a growth of sharpness while fading, and a level, that make it ABRUPT
RUNNING_SHARE = 0.02  # of the longest step, that a parameter takes if it is running off too
RUNNING_DISTANCE = 3  # on the log scale: the same, for a limit that was known by distance

STALLED_GAIN = 1000  # in tolerances: with more left to gain, a descent that stops has FAILED
FLAT_CURVATURE = 1e4  # in tolerances: a direction with less is flat


@compiled
def factor_between(a: float, b: float) -> float:
    return max(a / b, b / a)


@compiled
def way_of(change: float) -> int:
    return RISING if change > 0 else FALLING if change != 0 else 0


@compiled
def watch(problem: Record, descent: Record) -> int:
    """Read the signs of collapse and of distance at the present point. GOING if they decide nothing."""
    p, here, near = problem.p, descent.here, descent.near
    value, curvature, travelled, strayed = descent.value, 0.0, 1.0, 1.0
    for i in range(p):
        relative = (here.theta[i] / here.reach[i]) ** 2
        curvature = max(curvature, abs(here.sums[p + (i + 1) * (i + 2) // 2]) * relative)
        if not near.held[i]:
            moved, size = near.reach[i] / descent.first_reach[i], near.reach[i] / problem.typical[i]
            travelled = max(travelled, min(moved, size), 1 / max(moved, size))  # the way back does not count
            strayed = max(strayed, size, 1 / size)
        elif problem.open_floor[i] and problem.may_diverge_at_floor and near.gradient[i] > PRESSURE:
            return UNBOUNDED
    descent.sharpness = sharpness = curvature / (SPIKE * (problem.size + abs(value)))
    if not sharpness > 1:  # a sharp place on the way says nothing of the end
        descent.value_when_sharp = math.nan
    elif math.isnan(descent.value_when_sharp):
        descent.value_when_sharp = value

    descent.strayed = strayed
    descent.collapsing = strayed > STRAYED and sharpness > max(1 / strayed, SUSPECT_SHARPNESS)
    if descent.collapsing:
        descent.collapsing_steps += 1
        losing = descent.hurried and value > descent.trail.to_beat + DIVE
        if sharpness > HOPELESS_SHARPNESS or (losing and descent.collapsing_steps > COLLAPSING_STEPS):
            return FLAT

    if travelled > FAR and math.isnan(descent.value_when_far):
        descent.value_when_far = value
    if travelled > FARTHER and math.isnan(descent.value_when_farther):
        descent.value_when_farther = value
    if travelled > TOO_FAR:
        earlier, later = (
            descent.value_when_far - descent.value_when_farther,
            descent.value_when_farther - value,
        )
        if problem.may_diverge and later > max(STEADY_FALL, STEADY_SHARE * earlier):
            return UNBOUNDED
        mark_distant(problem, descent)
        return LIMIT
    return GOING


@compiled
def watch_gain(problem: Record, descent: Record, gained: float, longest: float) -> int:
    """After a step was taken: whether the gains have faded away on the road to a limit."""
    steady = LEAST_FADE * descent.last_gain < gained < MOST_FADE * descent.last_gain
    descent.fading_steps = descent.fading_steps + 1 if longest > LONG_STEP and steady else 0
    descent.last_gain = gained
    if not descent.fading_steps:
        descent.sharpness_before_fading = descent.sharpness
    if not (
        descent.fading_steps > FADING_STEPS and gained < descent.tolerance and descent.sharpness < SMOOTH
    ):
        return GOING
    for i in range(problem.p):
        step = descent.near.step[i]
        descent.ways[i] = way_of(step) if abs(step) > RUNNING_SHARE * longest else 0
    sharpened = descent.sharpness > max(SHARPENING * descent.sharpness_before_fading, SHARP_AT_ALL)
    return ABRUPT if sharpened else LIMIT


@compiled
def mark_distant(problem: Record, descent: Record) -> None:
    for i in range(problem.p):
        moved = 0.0 if descent.near.held[i] else math.log(descent.near.reach[i] / problem.typical[i])
        if not abs(moved) < RUNNING_DISTANCE:
            descent.ways[i] = way_of(
                descent.here.theta[i] - descent.first_theta[i] if problem.linear[i] else moved
            )


@compiled
def judge_standstill(problem: Record, descent: Record) -> int:
    """A descent has stopped with no sharp optimum. It has collapsed, or stalled, or the ground is flat."""
    p, near = problem.p, descent.near
    if descent.collapsing or descent.sharpness > 1:
        if problem.may_diverge and descent.value_when_sharp - descent.value > DIVE:
            return UNBOUNDED
        mark_distant(problem, descent)
        return ABRUPT
    if near.to_gain > STALLED_GAIN * problem.tolerance:
        return FAILED
    diagonalise(p, near)
    for i in range(p):
        for j in range(p):
            projection = 0.0
            for k in range(p):
                if not near.held[k] and near.factors[k, k] < FLAT_CURVATURE * problem.tolerance:
                    projection += near.axes[i, k] * near.axes[j, k]
            descent.ridge[i, j] = projection
    return FLAT
