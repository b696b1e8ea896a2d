"""From executed notebooks to the book's sources, and what is done to its pages after Sphinx."""

import base64
import copy
import hashlib
import json
import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import matplotlib
import nbformat
from nbformat import NotebookNode

from bathtub import project
from bathtub.audit.ledger_file import MIME_TYPE, Json, write_ledgers
from bathtub.pages.cards import slot
from bathtub.publish import api, findings, reference
from bathtub.publish.edition import Edition
from bathtub.publish.embedded import embedded, html_outputs
from bathtub.publish.jupyter import for_jupyter
from bathtub.publish.record import PUBLISHED, published_name


def begin(folder: Path) -> None:
    """Fill an empty folder with those of the book's sources that need no notebook's results."""
    # Contents only: an installation's read-only permissions must not come along.
    for path in (project.ROOT / "book").rglob("*"):
        if path.is_file():
            _write(folder / path.relative_to(project.ROOT / "book"), path.read_bytes())
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(project.ROOT / name, folder / name)
    makers: dict[str, Callable[[], str]] = {
        "samples": lambda: reference.samples_page(folder),
        "laws": lambda: reference.laws_page(folder),
        "api": api.api_page,
    }
    _include(folder, makers)


def stage(
    folder: Path, executed: Mapping[str, NotebookNode], ledgers: Sequence[Json], pdf: bool = False
) -> None:
    """After `begin`, add the rest. With `pdf`, the pages link to the PDFs."""
    write_ledgers(folder, ledgers)
    edition = Edition(ledgers, {run["paper"]: _short_title(executed[run["paper"]]) for run in ledgers}, pdf)
    for name, notebook in executed.items():
        place = f"papers/{name}" if name in edition.ledgers else name
        _write(folder / f"{place}.ipynb", nbformat.writes(_annotated(notebook, edition, name)))
    makers: dict[str, Callable[[], str]] = {
        "papers": lambda: findings.papers(edition),
        "headlines": lambda: findings.headlines(edition),
        "summary": lambda: findings.summary(edition),
        "findings": lambda: findings.listing(edition),
        "errata": lambda: findings.errata(edition),
        "this-book": lambda: findings.this_book(edition),
    }
    _include(folder, makers)
    entries = findings.search_entries(edition, (folder / "laws.inc").exists())
    _write(folder / "_static" / "results.json", json.dumps(entries))
    for paper in edition.ledgers if pdf else ():
        _write(folder / "_static" / "print" / f"{paper}-errata.part", findings.errata_letter(edition, paper))


def _include(folder: Path, makers: Mapping[str, Callable[[], str]]) -> None:
    """Make each of these generated parts that some page asks for."""
    pages = "".join(path.read_text(encoding="utf-8") for path in folder.glob("*.md"))
    for name, make in makers.items():
        if f"{{include}} {name}.inc" in pages:
            with matplotlib.rc_context():  # their figures are drawn here, and not in a kernel
                matplotlib.rcdefaults()
                _write(folder / f"{name}.inc", make() + "\n")


def _write(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def _short_title(notebook: NotebookNode) -> str:
    """A chapter's title, up to its colon."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return next(iter(re.findall(r"^# ([^:\n]+)", prose, re.MULTILINE)), "Untitled")


def _annotated(notebook: NotebookNode, edition: Edition, paper: str) -> NotebookNode:
    """A chapter with citations and the record's verdicts, which are added only after it has run."""
    notebook = copy.deepcopy(notebook)
    additions = {slot(*place): html for place, html in edition.additions(paper).items()}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        for kind in [kind for kind in output.get("data", {}) if kind.endswith("text/html")]:
            for place, html in additions.items():
                output.data[kind] = output.data[kind].replace(place, html)
    return notebook


def finish(html: Path) -> None:
    """Move the downloads and pictures out of the pages: only a notebook needs them inside it."""
    files = html / "files"
    for page in (path for path in html.rglob("*.html") if "_static" not in path.parts[len(html.parts) :]):
        text = page.read_text(encoding="utf-8")
        for file in (found := embedded(text)):
            content = file.content
            mark = hashlib.sha256(content).hexdigest()[:10]  # two tables may have one name
            name = (
                file.name if published_name(file.name) else f"{mark}{'-' * (file.name[0] != '.')}{file.name}"
            )
            _write(files / name, content)
            text = text.replace(
                f'"{file.address}"', f'"{"../" * len(page.relative_to(html).parts[1:])}files/{name}"'
            )
        if found:
            _write(page, text)
    notebooks = list(html.glob("_sources/**/*.ipynb"))
    for path in notebooks:
        _write(
            path, nbformat.writes(for_jupyter(nbformat.read(path, 4), path.relative_to(html / "_sources")))
        )
    downloads = [*notebooks, *html.glob("_downloads/*/*"), *files.glob("*")]
    for path in (path for path in downloads if path.suffix not in (".js", ".png")):  # see bathtub.js
        _write(
            path.with_name(f"{path.name}.js"),
            f'saveDownload("{base64.b64encode(path.read_bytes()).decode()}");\n',
        )


def store(out: Path, executed: Mapping[str, NotebookNode]) -> None:
    """Write each paper's notebook, and the tables and figures of its items."""
    for name, notebook in executed.items():
        outputs = html_outputs(notebook)
        if not any(MIME_TYPE in output.data for output in outputs):
            continue
        _write(out / "notebooks" / f"{name}.ipynb", nbformat.writes(notebook))
        for file in (file for output in outputs for file in embedded(output.data["text/html"])):
            if published_name(file.name) and not file.name.endswith("-cells.csv"):  # the ledger has those
                _write(out / PUBLISHED / file.name, file.content)
