"""Quick descriptions of samples, from which a model makes its starting values."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bathtub.engine.arrays import Array

JUST_AFTER_ZERO = 1e-290  # stands for a time of zero, so that its log is finite
_AT_ZERO = -600  # the log of a time's share of the largest, below which it is that one
_NO_SPREAD, _GUMBEL_VARIANCE = 1e-26, np.pi**2 / 6  # variances of the log-times


@dataclass
class Rough:
    """Each figure is an array, with one entry for each sample of a batch."""

    times: Array  # a row a sample
    failed: NDArray[np.bool_]
    count: Array
    given: Mapping[str, float]  # the end points of a bounded law

    def of(self, times: Array) -> "Rough":
        """The same description of transformed times."""
        return Rough(times, self.failed, self.count, self.given)

    def average(self, values: Array) -> Array:
        # Not a matrix product, whose rounding would depend on the size of the batch.
        return (values * self.count).sum(axis=1) / self.count.sum()

    @cached_property
    def odds(self) -> "Rough":
        """The same description of x / (1 - x), for times on (0, 1)."""
        return self.of(self.times / (1 - self.times))

    @cached_property
    def mean(self) -> Array:
        return self.average(self.times)

    @cached_property
    def sd(self) -> Array:
        # Counts are left out of a spread, or a mass of survivors at one time would hide it.
        size = np.maximum(abs(self.times).max(axis=1, keepdims=True), 1e-300)
        spread = (self.times / size).std(axis=1)
        return size[:, 0] * np.where(spread > 1e-14, spread, 1)

    @cached_property
    def smallest(self) -> Array:
        """The first failure. A start made from JUST_AFTER_ZERO would fit that number, and not zero."""
        first = self.times[:, self.failed].min(axis=1)
        return np.where(first == JUST_AFTER_ZERO, 1e-60 * self.largest, first)

    @cached_property
    def largest(self) -> Array:
        return np.maximum.reduce(self.times, 1)

    @property
    def shape(self) -> Array:
        """The Weibull shape that has the spread of the log-times."""
        return self.weibull[0]

    @property
    def scale(self) -> Array:
        """The most likely Weibull scale at that shape."""
        return self.weibull[1]

    @cached_property
    def weibull(self) -> tuple[Array, Array]:
        """The shape and the scale. `newton.arranged` gives the same for one short sample."""
        largest = self.largest
        logs = usable = np.log(self.times / largest[:, None])
        n: Array | int = logs.shape[1]
        if not logs.flat[logs.argmin()] > _AT_ZERO:
            usable, n = np.where(logs > _AT_ZERO, logs, 0), (logs > _AT_ZERO).sum(axis=1)
        mean = np.add.reduce(usable, 1) / n
        variance = np.add.reduce(usable * usable, 1) / n - mean * mean
        shape = np.sqrt(_GUMBEL_VARIANCE / variance)
        if not (variance[variance.argmin()] > _NO_SPREAD):
            shape = np.where(variance > _NO_SPREAD, shape, 1)
        exposure = np.add.reduce(self.count * np.exp(shape[:, None] * logs), 1) / self.count.dot(self.failed)
        return shape, largest * exposure ** np.reciprocal(shape)
