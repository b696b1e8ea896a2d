"""Run as a program, this writes the optimiser's machine code to standard output."""

import gc
import os
import sys

import numba
from numba.core import codegen

from bathtub.engine import machine
from bathtub.engine.newton import entry
from bathtub.engine.newton.state import PROBLEM, WORKSPACE


def _skip_spare_work() -> None:
    """Only Numba's intermediate code is wanted, and all else would add a third to the wait.

    Should these names change, the build is slower and no different.
    """
    gc.disable()  # the process is short
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # Numba can do without it
    library = codegen.JITCodeLibrary
    for name in ("_optimize_functions", "_optimize_final_module", "_finalize_specific"):
        setattr(library, name, lambda *_: None)
    codegen.JITCPUCodegen.set_env = lambda *_: None
    numba.types.Record.__repr__ = lambda _: "Record"  # spelt out for a log at every pass


def main() -> None:
    _skip_spare_work()
    reals, small, whole = numba.types.CPointer(numba.float64), numba.types.CPointer(numba.int8), numba.int64
    shared = [numba.from_dtype(PROBLEM), numba.from_dtype(WORKSPACE), whole, reals, whole]
    arguments = {
        "minimise": [
            *shared,
            whole,
            reals,
            small,
            reals,
            reals,
            reals,
            reals,
            small,
            small,
            small,
            whole,
            reals,
        ],
        "evaluate_each": [*shared, reals, reals, small, whole, reals],
        "arrange": [whole, whole, reals, small, reals, numba.types.CPointer(numba.intp), reals],
    }
    sources = []
    for name, kinds in arguments.items():
        function, signature = getattr(entry, name), tuple(kinds)
        function.compile(signature)
        symbol = function.overloads[signature].fndesc.llvm_func_name
        sources.append(function.inspect_llvm(signature).replace(f"@{symbol}(", f"@{name}("))
    sys.stdout.buffer.write(machine.optimised(sources, keep=arguments))
    sys.stdout.flush()
    os._exit(0)  # as does tidying them up


if __name__ == "__main__":
    main()
