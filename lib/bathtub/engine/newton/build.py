"""Run as a program, this writes the optimiser's machine code to standard output."""

import gc
import os
import sys

import numba
from numba.core import codegen

from bathtub.engine import machine
from bathtub.engine.newton import entry
from bathtub.engine.newton.state import PROBLEM, WORKSPACE


def main() -> None:
    gc.disable()  # the process is short, and collecting Numba's objects only delays a first fit
    # Only Numba's intermediate code is wanted. Its own machine code, which nothing would run, is a fifth of
    # the wait. Should these names change, the build is slower and no different.
    codegen.JITCodeLibrary._finalize_specific = codegen.JITCPUCodegen.set_env = lambda *_: None  # noqa: SLF001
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
