"""Machine code for this processor: making it, keeping it on disk, and loading it."""

import hashlib
import pickle
import platform
import threading
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import llvmlite
import llvmlite.binding as llvm
import numpy as np
from platformdirs import user_cache_path

from bathtub.storage import write_bytes

Kept = TypeVar("Kept")

_MATHS = {"exp", "log", "log1p", "sqrt"}  # all that our code may ask of the process that loads it
_llvm = threading.Lock()


@cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot ask on every system
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _machine() -> Any:
    triple, cpu, features = _processor()
    return llvm.Target.from_triple(triple).create_target_machine(cpu=cpu, features=features, jit=True)


def assembled(source: str) -> bytes:
    """The object code of one module of LLVM's language, just as it is written."""
    with _llvm:
        machine, module = _machine(), llvm.parse_assembly(source, llvm.create_context())
        module.triple = machine.triple
        return bytes(machine.emit_object(module))


def optimised(sources: Sequence[str], keep: Collection[str]) -> bytes:
    """The object code of several modules, optimised as one, that offers only the functions to `keep`."""
    machine, (module, *others) = _machine(), map(llvm.parse_assembly, sources)
    for other in others:
        module.link_in(other)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in keep:
            value.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    # Our loops run over a few parameters, so these would only make the code longer, and the wait for it.
    options.loop_vectorization = options.loop_unrolling = options.loop_interleaving = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    # LLVM would end the process on loading code that asks for what is not there.
    wanted = {f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")}
    if wanted - _MATHS:
        raise RuntimeError(f"the compiled code needs {', '.join(sorted(wanted - _MATHS))}")
    return bytes(machine.emit_object(module))


def load(code: bytes) -> Any:
    """Its functions, by `get_function_address`, live as long as the result does."""
    with _llvm:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return engine


def kept(key: tuple[str, ...], make: Callable[[], Kept]) -> Kept:
    """What `make` gives, from the disk if it was made before for this key, versions and processor.

    A file is believed only if its checksum covers both its content and the key. So a cache that is
    damaged, another's or read-only costs time, and never a result.
    """
    about = repr(
        (key, _processor(), llvmlite.__version__, np.__version__, platform.python_version())
    ).encode()
    path = user_cache_path("bathtub") / "code" / hashlib.sha256(about).hexdigest()[:32]
    with suppress(OSError):
        checksum, _, content = path.read_bytes().partition(b"\n")
        if checksum == _checksum(about, content):
            return pickle.loads(content)
    made = make()
    with suppress(OSError, pickle.PicklingError):  # a user's own function cannot be stored
        content = pickle.dumps(made)
        write_bytes(path, _checksum(about, content) + b"\n" + content)
    return made


def _checksum(about: bytes, content: bytes) -> bytes:
    return hashlib.sha256(about + content).hexdigest().encode()
