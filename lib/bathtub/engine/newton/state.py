"""What the optimiser knows, as NumPy records. Compiled code passes their addresses."""

from typing import Any

import numpy as np

MOST_PARAMETERS, MOST_PARTS, MOST_FOOTPRINTS = 24, 16, 128

# How a descent can end.
CONVERGED = 0  # at a sharp optimum, perhaps on a bound
LIMIT = 1  # the best value is only approached, as parameters run off
ABRUPT = 2  # a limit in which the objective gets ever sharper, as at a kink
UNBOUNDED = 3
FAILED = 4
FLAT = 5  # nothing more to gain, yet no sharp optimum: `probe` finds out why
GOING = 6  # it has not ended yet
DROPPED = 7  # it has joined an earlier descent, or cannot catch up with one

FALLING, RISING, UNIDENTIFIED = 1, 2, 3  # the ways that a parameter may be free to go; 0 is to stay put
BRIEFLY = 2  # a start's pin that is let go after a few steps, before its descent can run off; 1 is any other

# The rows of the table that `arrange` fills. Row 0 holds the lengths of the two parts, the number of units
# that failed, and a rough Weibull shape and scale. Each part has a row of counts and one of times.
FAILURES, SURVIVORS = 1, 3
TIMES, COUNTS, EVENTS, PLACES = 5, 6, 7, 8  # the whole sample, in order and with equal rows merged

Record = Any

_VECTOR = float, MOST_PARAMETERS
_FLAGS = _WAYS = np.int8, MOST_PARAMETERS  # Numba takes no array of truth values within a record
_MATRIX = float, (MOST_PARAMETERS, MOST_PARAMETERS)


def _record(**fields: Any) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


PROBLEM = _record(
    part_count=np.int64,  # these two come first, where each call writes them
    parts=(np.int64, 3 * MOST_PARTS),  # of each: its kernel, its offset in a row, its stride
    p=np.int64,  # the number of parameters
    linear=_FLAGS,  # whether a parameter has no lower bound
    additive=_FLAGS,  # whether it enters the formula through one sum with the others so marked
    floor=_VECTOR,  # the least value that it may take, or -inf if that is only an open bound at zero
    ceiling=_VECTOR,
    open_floor=_FLAGS,  # whether these stand just inside a bound that cannot be attained
    open_ceiling=_FLAGS,
    fixed=_FLAGS,
    size=float,  # the number of terms, which sets the scale of an ordinary curvature
    tolerance=float,  # differences in the objective smaller than this are not told apart
    may_diverge=bool,
    may_diverge_at_floor=bool,
    does_diverge=bool,  # known beforehand
    iterations=np.int64,
    short=bool,  # whether descents take the `shortcuts`
    # Of the sample in hand.
    row=np.int64,  # the address of its columns
    lengths=(np.int64, MOST_PARTS),
    typical=_VECTOR,  # the size of a change that matters
)

POINT = _record(
    theta=_VECTOR,
    reach=_VECTOR,  # the unit of each parameter in `sums`
    sums=(float, (MOST_PARAMETERS + 1) * (MOST_PARAMETERS + 2) // 2),  # as a kernel gives them
)

# The objective near a point, as a quadratic in steps of one reach.
QUADRATIC = _record(
    reach=_VECTOR,
    gradient=_VECTOR,
    hessian=_MATRIX,
    held=_FLAGS,  # pinned, or pressed against a bound
    straight=_FLAGS,  # moving linearly, and not on the log scale
    factors=_MATRIX,  # of the Hessian; after `diagonalise`, its eigenvalues are on the diagonal
    axes=_MATRIX,  # its eigenvectors, as columns
    step=_VECTOR,
    to_gain=float,  # by the best step within one reach
    is_newton=bool,  # whether `step` is Newton's own, and fits in the trust region
    is_bowl=bool,  # whether the quadratic has a sharp minimum, and `step` leads to it
)

# Where the earlier descents on this sample have been.
TRAIL = _record(
    earlier=np.int64,  # how many of the footprints are theirs; the rest are the present descent's
    count=np.int64,
    theta=(float, (MOST_FOOTPRINTS, MOST_PARAMETERS)),
    value=(float, MOST_FOOTPRINTS),
    to_beat=float,  # the best value that they have reached
    dive=float,  # a collapse above this value has nothing to add to one that was UNBOUNDED
)

DESCENT = _record(
    trail=TRAIL,
    hurried=bool,  # whether this one may be DROPPED
    iterations=np.int64,
    here=POINT,
    trial=POINT,
    near=QUADRATIC,
    pinned=_FLAGS,
    first_theta=_VECTOR,
    first_reach=_VECTOR,
    least_reach=_VECTOR,  # the width of the linear zone beside a closed bound, or a linear parameter's unit
    tolerance=float,  # the problem's, with the rounding of the value
    radius=float,  # of the trust region
    # The signs by which `judgement` tells how it is going.
    sharpness=float,  # the largest relative curvature, as a share of SPIKE
    strayed=float,  # the largest factor between a free parameter and its typical size
    kept_promise=bool,  # whether the last step gained about what the quadratic said
    collapsing=bool,
    collapsing_steps=np.int64,
    quiet_steps=np.int64,  # that promised less than the tolerance
    fading_steps=np.int64,  # in a row, long and each gaining a steady fraction of the last
    last_gain=float,
    sharpness_before_fading=float,
    value_when_sharp=float,
    value_when_far=float,
    value_when_farther=float,
    # Its result, with here.theta.
    value=float,
    ways=_WAYS,
    ridge=_MATRIX,  # after FLAT: column i is the way along the flat directions that moves parameter i
)

END = _record(outcome=np.int64, value=float, theta=_VECTOR, ways=_WAYS)

WORKSPACE = _record(
    descent=DESCENT,
    walker=DESCENT,  # along the profiles of a flat end
    best=END,
    dive=END,  # the lowest end that was UNBOUNDED
    spike=END,  # the best that was ABRUPT
    stalled=END,  # the best that FAILED
    better=_VECTOR,  # a point that the walker found
)
