"""The everyday fit in few steps: a law with one peak, by maximum likelihood, to a short list of times.

There the descent takes microseconds, and the search's preparations for harder cases take many times as long.
The start, the terms and the optimiser are the search's own, and whatever is unusual is left to it.
"""

from functools import lru_cache

import numpy as np

from bathtub.engine import newton
from bathtub.engine.arrays import Array
from bathtub.engine.newton.state import COUNTS, EVENTS, FAILURES, PLACES, SURVIVORS, TIMES
from bathtub.inference.estimates import Estimates, problem_of
from bathtub.inference.estimator import Estimator
from bathtub.inference.nested import Found
from bathtub.inference.objectives import kernel_of
from bathtub.inference.sample import Sample
from bathtub.inference.status import CODE, Status
from bathtub.models.catalogue import is_catalogued
from bathtub.models.guesses import from_data
from bathtub.models.rough import Rough

_MOST_ROWS = 1000  # beyond this the preparations count for little
_CONVERGED, _NO_BAR = np.array([CODE[Status.CONVERGED]], np.int8), np.array([np.inf])


@lru_cache(maxsize=256)
def _is_everyday(estimator: Estimator) -> bool:
    model, region = estimator.model, estimator.region
    plain = estimator.method == "mle" and region.whole and not estimator.start
    simple = is_catalogued(model) and model.single_peak and region.chart.is_identity and not region.has_edges
    return plain and simple


@np.errstate(all="ignore")
def direct_fit(estimator: Estimator, sample: Sample) -> tuple[Found, Sample] | None:
    """The fit, and the sample in order. None unless it is such a fit, and ends at a sharp optimum."""
    if not (len(sample.count) <= _MOST_ROWS and sample.is_plain and _is_everyday(estimator)):
        return None
    table = newton.arranged(sample.times, sample.failed, sample.count)
    m, (low, high) = int(table.item(0) + table.item(1)), estimator.region.widest_support
    if not (m > 1 and low < table.item(TIMES, 0) and table.item(TIMES, m - 1) < high):
        return None
    times, failed, count = table[TIMES : TIMES + 1, :m], table[EVENTS, :m].astype(bool), table[COUNTS, :m]
    rough = Rough(times, failed, count, {})
    rough.weibull = table[0, 3], table[0, 4]
    found = _descent(estimator, table, rough)
    position = sample.position.take(table[PLACES, :m].astype(np.intp))
    return (found, Sample(times, failed, count, position)) if found else None


def _descent(estimator: Estimator, table: Array, rough: Rough) -> Found | None:
    region, width, (_, survivors, size) = estimator.region, table.shape[1], table[0, :3].tolist()
    parts, is_compiled = list[int](), True
    for term, row in (("failure", FAILURES), ("survivor", SURVIVORS))[: 2 if survivors else 1]:
        kernel = kernel_of(region.chart, term, bare=True)
        parts += kernel.address, row * width, width
        is_compiled &= kernel.is_compiled
    problem = problem_of(estimator, size, True, True, is_compiled, False)
    start, typical = region.locate(from_data(estimator.model, rough)[:1], {}, 1)
    nowhere, inverse = np.zeros(typical.shape, bool), np.empty((1, typical.size + 1, typical.size))
    theta, value, outcome, diverges, ways = newton.minimise(
        problem, newton.Packed(parts, table.reshape(1, -1)), start, nowhere, typical, _NO_BAR, inverse
    )
    if outcome.item() != newton.CONVERGED or any(ways.tobytes()):
        return None
    status, abrupt = _CONVERGED.copy(), np.zeros(1, bool)
    estimates = Estimates(theta, theta.copy(), value, status, nowhere, ways, diverges, abrupt)
    return Found(estimator, estimates, errors=(inverse[:, 0], inverse[:, 1:]))
