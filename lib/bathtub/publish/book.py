"""The two jobs: re-executing one paper, and building the whole book."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from platformdirs import user_cache_path

from bathtub.audit.ledger_file import Json, read_ledgers, write_ledgers
from bathtub.publish import output, staging
from bathtub.publish.citing import references
from bathtub.publish.errors import BuildError
from bathtub.publish.execute import execute_all, ledger_of
from bathtub.publish.parameters import chapters, declared, notebooks, pages, papers
from bathtub.publish.pdf import require_browser, write_pdfs
from bathtub.publish.provenance import provenance
from bathtub.publish.record import read_record
from bathtub.storage import require_writable


def _claim(out: Path, names: Iterable[str], in_html: Sequence[str] = ()) -> None:
    """Fail now, not after the work, if the results of these papers could not be stored."""
    files = ["ledger.csv", *(f"notebooks/{paper}.ipynb" for paper in names), *(f"html/{f}" for f in in_html)]
    output.claim(out, files, ["published", "html"] if in_html else ["published"])
    cache = user_cache_path("bathtub")
    try:
        for folder in ("code", "studies"):
            require_writable(cache / folder)
    except ValueError as error:
        raise ValueError(f"{error}; that is the cache, which XDG_CACHE_HOME moves on Linux") from None


def _store(
    out: Path, executed: Mapping[str, NotebookNode], ledgers: Sequence[Json], html: Path | None
) -> None:
    with output.updating(out, renewed=["html", "published"] if html else []) as draft:
        staging.store(draft, executed)
        write_ledgers(draft, [*read_ledgers(out), *ledgers])  # read under the lock, as another run may write
        if html:
            for path in filter(Path.is_file, html.rglob("*")):  # copytree would go on after a failure
                target = draft / "html" / path.relative_to(html)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)


def run_paper(paper: str, parameters: Mapping[str, Any], out: Path) -> Path:
    """`parameters` have passed `check_run`."""
    _claim(out, [paper])
    stamp = provenance()  # before the run, as the code may be edited during it
    executed = execute_all({papers()[paper]: parameters}, at_once=1)
    _store(out, executed, [stamp | ledger_of(paper, executed[paper])], None)
    return out / "notebooks" / f"{paper}.ipynb"


@dataclass(frozen=True)
class StagedBook:
    """The executed notebooks, with the sources that Sphinx is to render into `html`."""

    out: Path
    html: Path
    executed: Mapping[str, NotebookNode]
    ledgers: Sequence[Json]
    pdf: bool

    def store(self) -> None:
        staging.finish(self.html)
        if self.pdf:
            write_pdfs(self.html)
        _store(self.out, self.executed, self.ledgers, self.html)


def stage_book(out: Path, stage: Path, full: bool = False, pdf: bool = False) -> StagedBook:
    if pdf:
        require_browser()
    printed = ["book.pdf", *(f"{paper}-errata.pdf" for paper in papers())] * pdf
    _claim(out, papers(), [*(f"{page}.html" for page in pages()), *printed])
    read_record()  # a damaged one should not cost the run
    for name, entries in (("_toc.yml", chapters()), ("book/references.bib", references())):
        if absent := [paper for paper in papers() if paper not in entries]:
            raise BuildError(f"{name} has no entry for the paper {absent[0]}")
    stamp = provenance()
    scale = {"scale": "full" if full else "quick"}
    jobs = {path: scale if "scale" in declared(path) else {} for path in notebooks().values()}
    # At full scale one notebook's simulations keep every core busy.
    at_once = 1 if full else min(2, os.cpu_count() or 1)
    executed = execute_all(jobs, at_once, meanwhile=lambda: staging.begin(stage))
    ledgers = [stamp | ledger_of(paper, executed[paper]) for paper in papers()]
    staging.stage(stage, executed, ledgers, pdf)
    return StagedBook(out, stage / "_build" / "html", executed, ledgers, pdf)


def build_book(out: Path, full: bool, pdf: bool = False) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch) / "book"
        book = stage_book(out, stage, full, pdf)
        _render(stage)
        book.store()
    return out / "html" / "index.html"


def _render(stage: Path) -> None:
    print("book: rendering the pages", file=sys.stderr, flush=True)
    command = [sys.executable, "-X", "utf8", "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(stage), "--all", "--warningiserror", "--keep-going", "--quiet"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", cwd=stage)
    if done.returncode:
        complaints = done.stderr.partition("Traceback (most recent call last)")[0].strip() or done.stderr
        complaints = re.sub(r"\x1b\[[\d;]*m", "", complaints).replace(f"{stage}{os.sep}", "")
        raise BuildError(f"the pages did not build cleanly:\n{complaints}")
