"""What lets a search of many starts give up on most of them early."""

import math

from bathtub.engine.newton.jit import compiled
from bathtub.engine.newton.state import MOST_FOOTPRINTS, Record

CLOSE, CLOSE_AHEAD = 0.1, 0.2  # in reaches: from a footprint to the point, and to the end of Newton's step
NEWTON_DOUBT, DOUBT = 10.0, 50.0  # times the promised gain that may yet come, in a bowl and elsewhere
NEARBY = 3  # reaches from the typical sizes; further out on a ridge, the doubt grows in proportion


@compiled
def has_joined(problem: Record, descent: Record) -> bool:
    """Whether an earlier descent passed close by, and no higher, or close to where this one is stepping.

    If none did, this one leaves a footprint.
    """
    trail, near, theta = descent.trail, descent.near, descent.here.theta
    for k in range(trail.earlier):
        if trail.value[k] <= descent.value:
            close, ahead = True, near.is_newton
            for i in range(problem.p):
                gap = (trail.theta[k, i] - theta[i]) / near.reach[i]
                close = close and abs(gap) < CLOSE
                ahead = ahead and abs(gap - near.step[i]) < CLOSE_AHEAD
                if not (close or ahead):
                    break
            if close or ahead:
                return True
    if trail.count < MOST_FOOTPRINTS:
        trail.value[trail.count] = descent.value
        for i in range(problem.p):
            trail.theta[trail.count, i] = theta[i]
        trail.count += 1
    return False


@compiled
def is_hopeless(descent: Record) -> bool:
    """Whether it would stay behind with many times what the quadratic promises, or only repeats a dive."""
    if descent.collapsing and descent.trail.dive < descent.value:
        return True
    behind = descent.value - descent.trail.to_beat
    factor = NEWTON_DOUBT if descent.near.is_newton else DOUBT
    factor *= max(1.0, math.log(descent.strayed) / NEARBY)
    return descent.kept_promise and behind > factor * descent.near.to_gain
