"""A short sample made ready for a descent in one call. NumPy's many calls would outlast that descent."""

import math

import numpy as np

from bathtub.engine.arrays import Array
from bathtub.engine.newton.jit import compiled
from bathtub.engine.newton.state import COUNTS, EVENTS, FAILURES, PLACES, SURVIVORS, TIMES


@compiled
def arrange(
    n: int, width: int, times: Array, failed: Array, count: Array, order: Array, table: Array
) -> None:
    """Fill a table of zeros, whose rows `state` names. `order` is a stable sorting of the times."""
    m, first = 0, 0
    while first < n:
        time, last = times[order[first]], first
        while last < n and times[order[last]] == time:
            last += 1
        for part in range(2):  # the failures at this time, and then the survivors
            units, place = 0.0, -1
            for i in range(last - 1, first - 1, -1):
                if failed[order[i]] != part:
                    units, place = units + count[order[i]], order[i]
            if place >= 0:
                at = (SURVIVORS if part else FAILURES) * width + int(table[part])
                table[at], table[at + width], table[part] = units, time, table[part] + 1
                table[TIMES * width + m], table[COUNTS * width + m] = time, units
                table[EVENTS * width + m], table[PLACES * width + m] = 1 - part, place
                m += 1
        first = last
    # The Weibull law that `Rough` would give.
    largest, total, squares, exposure, failures = times[order[n - 1]], 0.0, 0.0, 0.0, 0.0
    for i in range(m):
        log = np.log(table[TIMES * width + i] / largest)
        total, squares = total + log, squares + log * log
    shape = math.pi / np.sqrt(6 * (squares - total * total / m) / m)
    for i in range(m):
        exposure += table[COUNTS * width + i] * np.exp(shape * np.log(table[TIMES * width + i] / largest))
        failures += table[COUNTS * width + i] * table[EVENTS * width + i]
    table[2], table[3], table[4] = failures, shape, largest * np.exp(np.log(exposure / failures) / shape)
