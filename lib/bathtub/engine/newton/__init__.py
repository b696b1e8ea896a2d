"""The one optimiser: a trust-region Newton method that says what kind of optimum it has found.

A positive parameter moves on the log scale. Near a closed bound at zero that scale turns linear, so the bound
itself is reached in a step or two. A parameter with no lower bound moves linearly, in a unit of its own. A
step is measured in such "reaches", so every tolerance is free of the parameters' units.

Read it in this order: `state` (the records), `step` (one step), `judgement` (how a descent ended), `descent`
(the loop), `shortcuts` (dropping one), `probe` (what a flat end means), `choice` (among starts), `inverse`
(of the Hessian), `arrange` (a short sample), `entry` (a batch). Numba compiles those once, and this file
calls the machine code. With NUMBA_DISABLE_JIT=1 they run as Python, for a debugger.
"""

import ctypes
import os
import struct
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bathtub.digest import digest_of
from bathtub.engine import machine
from bathtub.engine.arrays import Array
from bathtub.engine.callback import raise_pending
from bathtub.engine.newton.state import (
    ABRUPT,
    BRIEFLY,
    CONVERGED,
    FAILED,
    FALLING,
    LIMIT,
    MOST_PARAMETERS,
    PLACES,
    PROBLEM,
    RISING,
    UNBOUNDED,
    UNIDENTIFIED,
    WORKSPACE,
)
from bathtub.progress import announce

__all__ = [
    "ABRUPT",
    "BRIEFLY",
    "CONVERGED",
    "FAILED",
    "FALLING",
    "LIMIT",
    "RISING",
    "UNBOUNDED",
    "UNIDENTIFIED",
]

_HERE = Path(__file__).resolve().parent
_SOURCE = digest_of(_HERE, _HERE.glob("*.py"))
_UNUSED = (ctypes.c_int64 * 2)()
_loading = threading.Lock()
_AS_PYTHON = os.environ.get("NUMBA_DISABLE_JIT") == "1"
_pointer_to: Callable[[Any], Any] = (ctypes.c_char * 0).from_buffer


class Ends(NamedTuple):
    """A row for each sample."""

    theta: Array
    value: Array
    outcome: np.ndarray
    diverges: np.ndarray  # whether any start found the objective unbounded
    ways: np.ndarray  # FALLING, RISING, UNIDENTIFIED or 0, by parameter


class Packed(NamedTuple):
    """An objective for a batch of samples."""

    parts: list[int]  # for each: its kernel's address, its offset in a row, and the stride of its columns
    rows: Array  # for each sample: the length of each part, and then the parts' columns


def problem(p: int, like: bytes = bytes(PROBLEM.itemsize), **fields: Any) -> bytes:
    """A PROBLEM of `p` parameters with these fields. It takes the others from one that it is `like`."""
    if p > MOST_PARAMETERS:
        raise ValueError(f"at most {MOST_PARAMETERS} parameters can be searched for, not {p}")
    record = np.frombuffer(bytearray(like), PROBLEM)
    for name, value in (("p", p), *fields.items()):
        if isinstance(value, np.ndarray):
            record[name][0, : len(value)] = value
        else:
            record[name] = value
    return record.tobytes()


def minimise(
    problem: bytes,
    objective: Packed,
    starts: Array,
    pins: np.ndarray,
    typical: Array,
    to_beat: Array,
    inverses: Array | None = None,
) -> Ends:
    """Search from each of `starts[r]` for each sample r, with `pins[s]` held during a first descent.

    A short search drops a descent that cannot get below `to_beat[r]`, and has FAILED if it drops them all.
    `inverses[r]` is filled with the first part of the `inverse` at the end, and below it the second.
    """
    batch, count, p = starts.shape
    outcome, diverges, ways = np.empty(batch, np.int8), np.empty(batch, bool), np.empty((batch, p), np.int8)
    ends = Ends(np.empty((batch, p)), np.empty(batch), outcome, diverges, ways)
    wanted = (0, to_beat) if inverses is None else (1, inverses)
    _call("minimise", problem, objective, count, starts, pins, typical, to_beat, *ends, *wanted)
    return ends


def evaluate(objective: Packed, theta: Array, reach: Array, pinned: np.ndarray) -> Array:
    """For each sample, what a kernel gives at its own row of `theta`: value, gradient and Hessian."""
    batch, p = theta.shape
    sums = np.empty((batch, (p + 1) * (p + 2) // 2))
    _call("evaluate_each", _blank(p), objective, theta, reach, pinned, 0, sums)
    return sums


def inverse(objective: Packed, theta: Array, reach: Array, pinned: np.ndarray) -> tuple[Array, Array]:
    """For each sample, the inverse of that Hessian: the roots of its diagonal, and itself scaled by them."""
    batch, p = theta.shape
    out = np.empty((batch, p + 1, p))
    _call("evaluate_each", _blank(p), objective, theta, reach, pinned, 1, out)
    return out[:, 0], out[:, 1:]


def arranged(times: Array, failed: np.ndarray, count: Array) -> Array:
    """For one sample, the table whose rows `state` names. Laid end to end, they are a row of a `Packed`."""
    n = len(count)
    table = np.zeros((PLACES + 1, width := max(n, 5)))
    _run("arrange", n, width, times, failed, count, times.argsort(kind="stable"), table)
    return table


_blank = cache(problem)


def _call(name: str, problem: bytes, objective: Packed, *more: Any) -> None:
    (parts, rows), posed, space = objective, bytearray(problem), np.empty(WORKSPACE.itemsize // 8)
    struct.pack_into(f"{1 + len(parts)}q", posed, 0, len(parts) // 3, *parts)
    records: Any = posed, space
    if _AS_PYTHON:
        records = (
            np.frombuffer(a, t).view(np.recarray)[0] for a, t in ((posed, PROBLEM), (space, WORKSPACE))
        )
    _run(name, *records, len(rows), rows, rows.shape[1], *more)
    raise_pending()


def _run(name: str, *arguments: Any) -> None:
    if _AS_PYTHON:
        from bathtub.engine.newton import entry

        with np.errstate(all="ignore"):
            getattr(entry, name)(*(a.ravel() if isinstance(a, np.ndarray) else a for a in arguments))
        return
    with _loading:
        function = _function(name, 2 + len(arguments))
    # Numba's functions first take places for a result and for an error, of which ours have neither.
    # ctypes releases the interpreter, so threads run side by side.
    function(_UNUSED, _UNUSED, *[a if type(a) is int else _pointer(a) for a in arguments])


def _pointer(array: Any) -> Any:
    try:
        return _pointer_to(array)
    except (TypeError, ValueError):  # an input that is read-only, or not in one piece
        return _pointer_to(np.array(array, order="C"))


@cache
def _function(name: str, arguments: int) -> Callable[..., None]:
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(_code().get_function_address(name))


@cache
def _code() -> Any:
    return machine.load(machine.kept(("optimiser", _SOURCE), _compile))


def _compile() -> bytes:
    """In another process, where Numba can have our settings and leave the user's alone."""
    announce("compiling the optimiser, which takes some seconds and is done once")
    settings = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    settings |= {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    done = subprocess.run([sys.executable, "-m", f"{__name__}.build"], env=settings, capture_output=True)
    if done.returncode:
        raise RuntimeError(f"the optimiser could not be compiled:\n{done.stderr.decode(errors='replace')}")
    return done.stdout
