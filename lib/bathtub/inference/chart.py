"""The coordinates in which a model's parameters are searched for.

Every lower bound becomes zero. A threshold becomes its gap to the first failure, which keeps its digits
however small it gets, and turns the condition that it precede the data into a plain bound.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from bathtub.digest import CODE
from bathtub.engine import machine
from bathtub.engine.arrays import Array
from bathtub.engine.formula import TIME, Guard, LogAbs, Where, log_abs
from bathtub.engine.graph import numeric
from bathtub.engine.kernel import Kernel, load_sum, translate_sum
from bathtub.models.model import Model
from bathtub.models.symbols import THRESHOLD

ORIGIN = sp.Symbol("_origin", real=True)  # the first failure


class Chart:
    """A coordinate goes by its parameter's symbol. Those named in `plain` are only shifted."""

    def __init__(self, model: Model, plain: frozenset[str]) -> None:
        self.model, self._plain = model, plain
        self.params = [param for param in model.params if not param.given]
        self.names = [param.name for param in self.params]
        self.shift = np.array([param.low if param.low > -math.inf else 0.0 for param in self.params])
        self.linear = np.array([param.low == -math.inf for param in self.params])
        shifts = [sp.Rational(shift) for shift in self.shift]
        self.values = {p.symbol: p.symbol + shift for p, shift in zip(self.params, shifts, strict=True)}
        self._coordinates = [p.symbol - shift for p, shift in zip(self.params, shifts, strict=True)]
        self.gap: int | None = None  # the position of the threshold's coordinate
        self.threshold = model.support[0].xreplace(self.values)
        if model.searched_as and model.searched_as[0].name not in plain:
            symbol, value, coordinate = model.searched_as
            self.values[symbol] = value.xreplace(self.values)
            self._coordinates[self.names.index(symbol.name)] = coordinate
        if model.threshold and model.threshold[0].name not in plain:
            symbol, value = model.threshold
            self.gap = self.names.index(symbol.name)
            room = 1 if self.linear[self.gap] else ORIGIN - shifts[self.gap]
            self.threshold = ORIGIN - symbol * room
            self.values[symbol] = value.xreplace({**self.values, THRESHOLD: self.threshold})
            self.gap_of_threshold = (ORIGIN - THRESHOLD) / room
            self._coordinates[self.gap] = self.gap_of_threshold.xreplace({THRESHOLD: model.support[0]})
            self.linear[self.gap] = False
        terms = model.positive.args if isinstance(model.positive, sp.Add) else ()
        self.additive = np.array([p.symbol in terms or i == self.gap for i, p in enumerate(self.params)])
        self.unbounded: list[int] = self.linear.nonzero()[0].tolist()
        self._to_params = [numeric(self.values.get(param.symbol, param.symbol)) for param in model.params]
        self._to_coordinates = [numeric(coordinate) for coordinate in self._coordinates]
        self.is_identity = not model.given and all(symbol == value for symbol, value in self.values.items())

    def to_params(self, theta: Array, data: Mapping[str, ArrayLike]) -> Array:
        """All of the model's parameters, along the last axis."""
        if self.is_identity:
            return theta.copy()
        inputs = {**data, **dict(zip(self.names, np.moveaxis(theta, -1, 0), strict=True))}
        params = np.empty((*theta.shape[:-1], len(self.model.params)))
        for i, (param, value) in enumerate(zip(self.model.params, self._to_params, strict=True)):
            # Rounding must not put a parameter on an open bound.
            params[..., i] = np.maximum(
                value(inputs), param.low if param.closed else np.nextafter(param.low, 1e308)
            )
        return params

    def to_coordinates(
        self, params: Mapping[str, ArrayLike], data: Mapping[str, ArrayLike], theta: Array
    ) -> Array:
        """Fill `theta`, which has a row for each sample."""
        inputs = {**data, **params}
        for i, (name, coordinate) in enumerate(zip(self.names, self._to_coordinates, strict=True)):
            theta[:, i] = inputs[name] if self.is_identity else coordinate(inputs)
        return theta

    def jacobian(self, theta: Array, data: Mapping[str, ArrayLike]) -> Array:
        """For each sample, the derivative of each estimated parameter (a row) in each coordinate."""
        batch, p = theta.shape
        inputs, slopes = {**data, **dict(zip(self.names, theta.T, strict=True))}, np.empty((batch, p, p))
        for i, value in enumerate(self.values.values()):
            for j, name in enumerate(self.names):
                slopes[:, i, j] = numeric(value, name)(inputs)
        return slopes

    def kernel(
        self, name: str, term: Callable[["Chart"], sp.Expr], data: Sequence[str], bare: bool = False
    ) -> Kernel:
        """The kernel of a named term. It is kept on disk, so a later process derives and compiles nothing."""
        key = CODE, sp.__version__, self.model.fingerprint, repr(sorted(self._plain)), name, str(bare)
        return load_sum(machine.kept(key, lambda: translate_sum(term(self), self.names, data, bare)))

    def formula(self, name: str) -> sp.Expr:
        formula = self.model.formula(name).xreplace({**self.values, THRESHOLD: self.threshold})
        return formula.replace(LogAbs, log_abs) if self.model.searched_as else formula

    def _within(self, formula: sp.Expr, before: sp.Expr, after: sp.Expr, censored: bool = False) -> sp.Expr:
        """The formula, with its values outside a support that moves with the parameters."""
        moving_low, moving_high = self.model.moving_ends
        if moving_high:
            formula = Where(TIME, self.model.support[1].xreplace(self.values), formula, after)
        if moving_low and (self.gap is None or censored):
            formula = Where(0, TIME - self.threshold, formula, before)
        return formula

    @cached_property
    def logpdf(self) -> sp.Expr:
        return self._within(self.formula("logpdf"), -sp.oo, -sp.oo)

    @cached_property
    def logcdf(self) -> sp.Expr:
        return self._within(self.formula("logcdf"), -sp.oo, 0)

    def cumhazard(self, censored: bool = False) -> sp.Expr:
        formula = self.formula("cumhazard")
        if censored and self.model.cumhazard is None:  # as for the cdf, far in the left tail
            formula = Guard(self.formula("logcdf"), -750, 0, formula)
        return self._within(formula, 0, sp.oo, censored)

    @cached_property
    def cdf(self) -> sp.Expr:
        # The guard keeps 0 * inf out of the derivatives far in a tail.
        given, far = ("logcdf", 0) if self.model.cumhazard is None else ("cumhazard", 1)
        log = self.formula(given) * (-1) ** far
        return self._within(Guard(log, -750, far, far + (-1) ** far * sp.exp(log, evaluate=False)), 0, 1)


chart_of = lru_cache(maxsize=256)(Chart)
