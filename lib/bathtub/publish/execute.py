"""Running notebooks through papermill."""

import os
import re
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed, wait
from pathlib import Path
from typing import Any, ClassVar

import jupytext
import nbformat
import papermill
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from bathtub.audit.ledger_file import MIME_TYPE, Json
from bathtub.publish.errors import BuildError
from bathtub.publish.parameters import check_names

_HEADING = re.compile(r"^#+ (.+)$", re.MULTILINE)
_PROGRESS = re.compile(r"\r[^\r\n]*")  # a bar redraws its line and never ends it
_READERS_SETTINGS = ("MPLBACKEND", "MATPLOTLIBRC", "PYTHONWARNINGS", "PYTHONSTARTUP")


class _ThisPython(AsyncKernelManager):
    """Runs the kernel in this environment, whichever other `python3` kernels the machine has."""

    started: ClassVar[weakref.WeakSet["_ThisPython"]] = weakref.WeakSet()

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
        if self.has_trait("transport_encryption") and zmq.has("curve"):
            self.transport_encryption = "auto"
        self.started.add(self)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        ours = {name: value for name, value in os.environ.items() if name not in _READERS_SETTINGS}
        await super().start_kernel(**options | {"env": ours})


def prepare(source: Path, parameters: Mapping[str, Any]) -> NotebookNode:
    """The notebook, ready to run, or a ValueError if it has no such parameters: papermill only warns."""
    check_names(source, parameters)
    return jupytext.read(source)


def execute_all(
    jobs: Mapping[Path, Mapping[str, Any]], at_once: int, meanwhile: Callable[[], None] = lambda: None
) -> dict[str, NotebookNode]:
    """Each notebook run with its parameters, beside `meanwhile`. A failure or Ctrl-C stops the others."""
    ready = {source: prepare(source, parameters) for source, parameters in jobs.items()}
    if at_once == 1 or len(jobs) == 1:
        meanwhile()
        return {source.stem: execute(source.stem, ready[source], jobs[source]) for source in jobs}
    stop = threading.Event()

    def attempt(source: Path) -> NotebookNode:
        if stop.is_set():
            raise CancelledError
        return execute(source.stem, ready[source], jobs[source])

    with ThreadPoolExecutor(at_once) as pool:
        # The longest start first, so that no long one is left to run alone.
        runs = {s: pool.submit(attempt, s) for s in sorted(jobs, key=lambda s: -s.stat().st_size)}
        try:
            meanwhile()
            for run in as_completed(runs.values()):
                run.result()
        finally:
            stop.set()
            while not all(run.done() for run in runs.values()):
                # A kernel has its own process group, which the terminal's Ctrl-C does not reach.
                for manager in list(_ThisPython.started):
                    if process := getattr(manager.provisioner, "process", None):
                        process.kill()
                wait(runs.values(), timeout=0.5)
    return {source.stem: runs[source].result() for source in jobs}


def execute(
    paper: str,
    notebook: NotebookNode,
    parameters: Mapping[str, Any],
    quiet: bool = False,
    on_warning: Callable[[str], None] | None = None,
) -> NotebookNode:
    """A warning fails the run, unless `on_warning` takes it."""
    section, tags = "the opening", []

    def announce(cell: NotebookNode, **_: Any) -> None:
        nonlocal section, tags
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown" and (headings := _HEADING.findall(cell.source)):
            section = headings[-1]
            if not quiet:  # one write, as threads share the stream
                print(f"{paper}: {section}\n", end="", file=sys.stderr, flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / f"{paper}.ipynb"
        nbformat.write(notebook, path)
        try:
            executed = papermill.execute_notebook(
                path,
                None,
                dict(parameters),
                kernel_manager_class=_ThisPython,
                progress_bar=False,
                start_timeout=600,  # Matplotlib may first build its font cache
                extra_arguments=[
                    "--IPKernelApp.log_level=CRITICAL",  # or it may report its own shutdown
                    "--IPKernelApp.extra_extensions=bathtub.publish.kernel_start",
                    f"--ipython-dir={scratch}",  # and not the reader's profile and start-up files
                ],
                on_cell_start=announce,
                stderr_file=sys.stderr if sys.stderr.isatty() else None,
            )
        except papermill.PapermillExecutionError as error:
            if "parameter-rules" in tags and error.ename == "ValueError":
                raise ValueError(error.evalue) from None
            if error.ename == "ClusterLost":
                raise BuildError(f'notebook {paper} stopped in section "{section}": {error.evalue}') from None
            trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
            cause = f"{error.ename}: {error.evalue}"
            raise BuildError(f'notebook {paper} failed in section "{section}": {cause}\n\n{trace}') from error
        except DeadKernelError:
            raise BuildError(f'notebook {paper} failed in section "{section}": its kernel died') from None
    # papermill takes Ctrl-C for a request to stop early, and returns as if all were well.
    if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise KeyboardInterrupt
    _tidy(paper, executed, on_warning)
    return executed


def _tidy(paper: str, notebook: NotebookNode, on_warning: Callable[[str], None] | None) -> None:
    """Fold the code, drop progress bars and paths, and let no warning onto a page."""
    notebook.metadata.papermill.update(input_path=f"{paper}.ipynb", output_path=f"{paper}.ipynb")
    section = "the opening"
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            section = (_HEADING.findall(cell.source) or [section])[-1]
            continue
        tags = cell.metadata.tags
        if "remove-cell" not in tags:
            tags.append("remove-cell" if "injected-parameters" in tags else "hide-input")
        noise = [output for output in cell.outputs if output.get("name") == "stderr"]
        if warning := _PROGRESS.sub("", "".join(output.text for output in noise)).strip():
            if on_warning is None:
                raise BuildError(f'notebook {paper} warned in section "{section}": {warning}')
            on_warning(warning)
        cell.outputs = [output for output in cell.outputs if output not in noise]


def ledger_of(paper: str, notebook: NotebookNode) -> Json:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if MIME_TYPE in output.get("data", {}):
                return dict(output.data[MIME_TYPE])
    raise BuildError(f"notebook {paper} left no ledger: its last cell must call page.close")
