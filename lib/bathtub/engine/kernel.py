"""Kernels: a formula's weighted sum and its derivatives, as functions with the signature in `callback`.

A formula goes straight to LLVM, which takes a fraction of a second. `translate_sum` does that work, and gives
a result that can be kept on disk; `load_sum` makes it a kernel.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from llvmlite import ir

from bathtub.engine import machine
from bathtub.engine.arrays import Array
from bathtub.engine.callback import SIGNATURE, as_pointer, call_by_address
from bathtub.engine.circular import CircularLanes
from bathtub.engine.graph import DATA, PARAMETERS, Graph
from bathtub.engine.lanes import REALS, WIDTH

_INTEGER = ir.IntType(64)
_BLOCK = 16384  # rows that NumPy takes at a time


class Kernel(NamedTuple):
    address: int
    owner: object  # the code at the address lives as long as this does
    columns: Callable[[Mapping[str, Any]], list[Array]]  # those after the weights, from the data by name
    is_compiled: bool = False


class Translation(NamedTuple):
    graph: Graph
    outputs: list[int]
    inputs: list[str]  # the parameters, and then their reaches
    columns: list[int]  # the nodes that depend on the data alone
    code: bytes | None  # None if NumPy has to compute it


def compile_sum(term: sp.Expr, names: Sequence[str], data: Collection[str]) -> Kernel:
    return load_sum(translate_sum(term, names, data))


def translate_sum(
    term: sp.Expr, names: Sequence[str], data: Collection[str], bare: bool = False
) -> Translation:
    """For the weighted sum of `term`, a formula in the parameters `names` and in the `data`.

    What depends on the data alone is a column, computed once. A `bare` kernel's columns are the data.
    """
    graph = Graph(data)
    inputs = [*names, *(f"_reach_{name}" for name in names)]
    nodes = [graph.input(name) for name in inputs]
    paths = list(zip(nodes[: len(names)], nodes[len(names) :], strict=True))
    value = graph.build(term)
    gradient = [graph.derivative(value, *path) for path in paths]
    hessian = [graph.derivative(slope, *path) for i, slope in enumerate(gradient) for path in paths[: i + 1]]
    outputs = [value, *gradient, *hessian]

    mixed = [node for node in graph.needed_for(outputs) if graph.depends[node] & PARAMETERS]
    used = {*outputs, *(arg for node in mixed for arg in graph.steps[node].args)}
    columns = sorted(node for node in used if graph.depends[node] == DATA)
    columns = list(map(graph.input, data)) if bare else columns
    if any(graph.steps[node].op == "special" for node in graph.needed_for(outputs, columns)):
        return Translation(graph, outputs, inputs, columns, None)
    source = _Loop(graph, outputs, inputs, columns, first_column=1).summed()
    return Translation(graph, outputs, inputs, columns, machine.assembled(str(source)))


def load_sum(translation: Translation) -> Kernel:
    graph, outputs, inputs, columns, code = translation
    if code is None:
        pointer = as_pointer(_in_numpy(graph, outputs, inputs, columns), len(inputs) // 2, 1 + len(columns))
        return Kernel(*pointer, graph.evaluator(columns))
    return Kernel(*_loaded(code), graph.evaluator(columns), is_compiled=True)


def _in_numpy(
    graph: Graph, outputs: list[int], inputs: list[str], columns: list[int]
) -> Callable[[Array, Array, Array], Array]:
    evaluate = graph.evaluator(outputs, columns)

    @np.errstate(all="ignore")
    def total(theta: Array, reach: Array, rows: Array) -> Array:
        named, sums = dict(zip(inputs, (*theta, *reach), strict=True)), np.zeros(len(outputs))
        for first in range(0, rows.shape[1], _BLOCK):
            weights, *block = rows[:, first : first + _BLOCK]
            sums += [(weights * values).sum() for values in evaluate(named, *block)]
        return sums

    return total


def compile_map(
    formulas: Sequence[sp.Expr], names: Sequence[str], data: Sequence[str]
) -> Callable[[Array, Array], Array] | None:
    """A function of the parameters and a row for each of `data`, that gives a row for each formula.

    None if the formulas use a function that is not compiled.
    """
    graph = Graph(data)
    outputs, columns = [graph.build(formula) for formula in formulas], [graph.input(name) for name in data]
    if any(step.op == "special" for step in graph.steps):
        return None
    source = _Loop(graph, outputs, [*names, *names], columns, first_column=0).stored()
    address, owner = _loaded(machine.assembled(str(source)))

    def apply(theta: Array, rows: Array, _keep_alive: object = owner) -> Array:
        rows, length = np.ascontiguousarray(rows), rows.shape[1]
        out = np.empty((len(outputs), length))
        call_by_address(address, theta.ctypes.data, 0, rows.ctypes.data, length, length, out.ctypes.data)
        return out

    return apply


class _Loop:
    """A kernel's code, up to the point where the outputs are known for the current rows."""

    def __init__(
        self, graph: Graph, outputs: list[int], inputs: list[str], columns: list[int], first_column: int
    ) -> None:
        function = ir.Function(ir.Module(), SIGNATURE, "kernel")
        theta, reach, self._rows, self._stride, self._length, self._out = function.args
        self._entry, self._body, self._end = (function.append_basic_block() for _ in range(3))
        self._ir = builder = ir.IRBuilder(self._entry)
        self._lanes = lanes = CircularLanes(builder)
        values: dict[int, ir.Value] = {}

        def emit(in_loop: bool) -> None:
            for node in graph.needed_for(outputs, columns):
                op, args, label = graph.steps[node]
                if bool(graph.depends[node] & DATA) != in_loop:
                    continue
                if op == "input":
                    array, i = divmod(inputs.index(label), len(inputs) // 2)
                    values[node] = lanes.spread(
                        builder.load(builder.gep((theta, reach)[array], [_INTEGER(i)]))
                    )
                else:
                    values[node] = getattr(lanes, op)(*([values[arg] for arg in args] or [label]))

        emit(in_loop=False)
        # Beyond the last row a lane repeats the first one, so that it computes nothing worse than they do.
        places = range(first_column, first_column + len(columns))
        spare = [lanes.spread(builder.load(self._address(self._rows, i, _INTEGER(0)))) for i in places]
        builder.branch(self._body)
        builder.position_at_end(self._body)
        self._row = builder.phi(_INTEGER)
        self._totals = [builder.phi(REALS) for _ in outputs]
        self._used = lanes.first(builder.sub(self._length, self._row))
        for i, node, other in zip(places, columns, spare, strict=True):
            values[node] = lanes.load(self._address(self._rows, i, self._row), self._used, other)
        emit(in_loop=True)
        self._values = [values[node] for node in outputs]

    def _address(self, array: ir.Value, column: int, row: ir.Value) -> ir.Value:
        return self._ir.gep(array, [self._ir.add(self._ir.mul(self._stride, _INTEGER(column)), row)])

    def _repeat(self, totals: list[ir.Value]) -> None:
        following = self._ir.add(self._row, _INTEGER(WIDTH))
        for phi, later in zip((self._row, *self._totals), (following, *totals), strict=True):
            phi.add_incoming(ir.Constant(phi.type, None), self._entry)
            phi.add_incoming(later, self._body)
        self._ir.cbranch(self._ir.icmp_signed("<", following, self._length), self._body, self._end)
        self._ir.position_at_end(self._end)

    def summed(self) -> ir.Module:
        builder, lanes = self._ir, self._lanes
        weight = lanes.load(self._address(self._rows, 0, self._row), self._used, 0)
        sums = list(map(lanes.add, [lanes.multiply(weight, value) for value in self._values], self._totals))
        self._repeat(sums)
        for i, vector in enumerate(sums):
            slot = builder.gep(self._out, [_INTEGER(i)])
            builder.store(builder.fadd(builder.load(slot), lanes.total(vector)), slot)
        builder.ret_void()
        return builder.module

    def stored(self) -> ir.Module:
        for i, value in enumerate(self._values):
            self._lanes.store(value, self._address(self._out, i, self._row), self._used)
        self._repeat(self._totals)
        self._ir.ret_void()
        return self._ir.module


def _loaded(code: bytes) -> tuple[int, object]:
    engine = machine.load(code)
    return engine.get_function_address("kernel"), engine
