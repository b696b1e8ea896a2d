"""The pages made from the ledger: the front page, the findings, the errata and the search's entries."""

from collections import Counter
from collections.abc import Iterable
from html import escape

import pandas as pd

from bathtub.audit.accounts import ACCOUNTED, ACCOUNTS
from bathtub.audit.errata import TEXTS
from bathtub.audit.item import Verdict
from bathtub.audit.ledger_file import Json
from bathtub.models.catalogue import MODELS
from bathtub.pages.cards import slot
from bathtub.pages.downloads import csv_link
from bathtub.pages.errata import entry, is_shown
from bathtub.pages.labels import badge, is_numbered, item_label, place
from bathtub.pages.maths import rich
from bathtub.pages.show import figure_html
from bathtub.pages.tables import frame_table, html_table
from bathtub.plots.agreement import accounts_figure
from bathtub.plots.overview import hazards_figure
from bathtub.publish import citing
from bathtub.publish.edition import Edition, Entry, paper_of, weight_of
from bathtub.text import counted

_WEIGHTS = ("Change a conclusion", "Other errors", "Misprints")


def _raw(html: str) -> str:
    return "````{raw} html\n" + html + "\n````"


def _scale(edition: Edition) -> str:
    if not any(map(edition.is_quick, edition.ledgers)):
        return "This is a **full build**: the simulations run at or near the papers' own scale."
    told = "This is a **quick build**, with fewer replicates than the papers."
    if not edition.record:
        return f"{told} A full one may decide more."
    return f"{told} What is marked “record” comes from the published full run."


def _by_weight(edition: Edition, paper: str) -> dict[str, list[Entry]]:
    groups: dict[str, list[Entry]] = {weight: [] for weight in _WEIGHTS}
    for found in edition.errata(paper):
        groups[_WEIGHTS[weight_of(found.erratum)]].append(found)
    return groups


def _counts(edition: Edition, page: str) -> str:
    """Errata by paper and weight. A run counts only those that it, or the record, bears out."""
    rows = {
        paper: [
            sum(is_shown(e.erratum, e.items) for e in group) for group in _by_weight(edition, paper).values()
        ]
        for paper in edition.ledgers
    }
    frame = pd.DataFrame.from_dict(rows, "index", columns=_WEIGHTS).rename_axis("Paper")
    frame.loc["all"] = frame.sum()
    names = {p: f'<a href="{page}#errata-of-{p}">{escape(edition.names[p])}</a>' for p in edition.ledgers}
    lines = [
        f'<tr><th scope="row">{names.get(paper, "All")}</th>{"".join(f"<td>{n}</td>" for n in row)}</tr>'
        for paper, *row in frame.itertuples()
    ]
    caption = "Errata by paper. Each root error counts once, however many results it touches."
    return html_table(["Paper", *_WEIGHTS], lines, caption, "bt-counts", frame)


def papers(edition: Edition) -> str:
    """The laws in a picture, and the papers that they come from."""
    models = {edition.names[paper]: MODELS[paper] for paper in edition.ledgers if paper in MODELS}
    caption = (
        "Shapes that each law's hazard can take. The horizontal axis is the share of units that have failed, "
        "so it runs from birth to the last failure."
    )
    alt = f"Hazards of the {', '.join(models)} laws that rise, fall, peak or form a bathtub."
    rows = []
    for paper, name in edition.names.items():
        reference = edition.references[paper]
        title = MODELS[paper].title.removesuffix(f" ({name})") if paper in MODELS else ""
        law = f"{title[:1].upper()}{title[1:]}. " * bool(title)
        source = f"<i>{escape(citing.title_of(reference))}</i>, {escape(citing.byline(reference))}."
        rows.append(
            f'<dt><a href="papers/{paper}.html">{escape(name)}</a></dt><dd>{escape(law)}{source}</dd>'
        )
    picture = figure_html(hazards_figure(models), caption, alt, "hazards") if models else ""
    return _raw(f'{picture}<dl class="bt-papers">{"".join(rows)}</dl>')


def headlines(edition: Edition) -> str:
    """One finding of each paper, in the words that its chapter chose by its results."""
    rows = []
    for paper, name in edition.names.items():
        if found := edition.headline(paper):
            title, _, text = found.erratum["headline"].partition(". ")
            link = f'<a href="errata.html#{found.erratum["id"]}">{rich(title.rstrip("."))}.</a>'
            source = ' <span class="bt-record">(record)</span>' * found.recorded
            rows.append(f"<li><p><strong>{escape(name)}: {link}</strong> {rich(text)}{source}</p></li>")
    return _raw(f'<ol class="bt-headlines">{"".join(rows)}</ol>')


def summary(edition: Edition) -> str:
    """The counts of errata and of accounts."""
    recorded = _accounts(edition.record.values()) if any(map(edition.is_quick, edition.ledgers)) else None
    counts = recorded or _accounts(edition.ledgers.values())  # a quick run leaves many cells undecided
    told = ""
    if total := counts.total():
        share = sum(counts[account] for account in ACCOUNTED) / total
        told = (
            f"The papers print {total:,} numbers in tables, and we can [say where {share:.0%} of them came "
            f"from](findings.md). Of the rest, {counts['undecided']:,} stay undecided, "
            f"and {counts['unexplained']:,} differ for no cause that we found{' (record)' * bool(recorded)}. "
        )
    html = _counts(edition, "errata.html")
    html += '<p class="bt-pdf"><a href="book.pdf">The whole book as a PDF</a>.</p>' * edition.pdf
    return f"{_raw(html)}\n\n{told}{_scale(edition)}"


def _accounts(ledgers: Iterable[Json]) -> Counter[str]:
    cells = (cell for ledger in ledgers for item in ledger["items"] for cell in item["cells"])
    return Counter(cell["account"] for cell in cells if "account" in cell)  # 0.1.0 gave none


def _accounts_html(edition: Edition) -> str:
    groups = {}
    for paper, name in edition.names.items():
        groups[name] = _accounts([edition.ledgers[paper]])
        if edition.is_quick(paper) and paper in edition.record:
            groups[f"{name}, record"] = _accounts([edition.record[paper]])
    if not (groups := {name: counts for name, counts in groups.items() if counts}):
        return ""
    frame = pd.DataFrame(
        {name: [counts[a] for a in ACCOUNTS] for name, counts in groups.items()}, list(ACCOUNTS)
    )
    shares = frame.loc[list(ACCOUNTED)].sum() / frame.sum()
    alt = (
        "The share accounted for: " + "; ".join(f"{name} {share:.0%}" for name, share in shares.items()) + "."
    )
    caption = "The account of every printed cell, by paper. The first five count as accounted for."
    table = frame_table(frame.T.assign(cells=frame.sum()).rename_axis("Paper"), "Cells by account.")
    meanings = "".join(
        f"<dt>{account}</dt><dd>The printed value {words}.</dd>" for account, words in ACCOUNTS.items()
    )
    picture = figure_html(accounts_figure(frame), caption, alt, "accounts")
    return f'{picture}<dl class="bt-papers">{meanings}</dl>{table}'


def listing(edition: Edition) -> str:
    def menu(name: str, label: str, options: dict[str, str]) -> str:
        entries = "".join(f'<option value="{key}">{escape(text)}</option>' for key, text in options.items())
        return f'<label>{label} <select name="{name}"><option value="">any</option>{entries}</select></label>'

    rows = []
    for paper, ledger in edition.ledgers.items():
        for item in sorted(ledger["items"], key=lambda item: place(item["id"])):
            changes, label = item["affects_conclusion"], rich(item_label(item["id"], item["title"]))
            rows.append(
                f'<tr data-paper="{paper}" data-verdict="{item["verdict"]}" '
                f'data-changes="{"yes" if changes else "no"}" '
                f'data-numbered="{"yes" if is_numbered(item["id"]) else "no"}">'
                f"<td>{escape(edition.names[paper])}</td>"
                f'<td><a href="papers/{paper}.html#{item["id"]}">{label}</a>'
                + '<br><b class="bt-muted">Part of an erratum that changes a conclusion</b>' * changes
                + f"</td><td>{badge(item['verdict'])}{edition.beside(item)}</td></tr>"
            )
    menus = menu("paper", "Paper", edition.names) + menu("verdict", "Verdict", {v: v for v in Verdict})
    menus += menu("numbered", "Kind", {"yes": "table, figure or statement", "no": "equation or claim"})
    menus += menu("changes", "Changes a conclusion", {"yes": "yes", "no": "no"})
    frame = pd.DataFrame(edition.items.values()).set_index("id")[
        ["title", "verdict", "affects_conclusion", "summary"]
    ]
    caption = "Every item. The file has each one's summary too."
    table = html_table(
        ["Paper", "Item", "Verdict"], rows, caption, "bt-text bt-findings", links=csv_link(frame, "findings")
    )
    form = f'<form id="bt-filter">{menus}<output aria-live="polite"></output></form>'
    sections = {
        "Where the printed numbers came from": _accounts_html(edition),
        "The errata, counted": _counts(edition, "errata.html"),
        "Every item": form + table,
    }
    return "\n\n".join(
        [_scale(edition), *(f"## {name}\n\n{_raw(html)}" for name, html in sections.items() if html)]
    )


def _entries(edition: Edition, paper: str, cited: bool) -> str:
    html, number = "", 0
    for weight, group in _by_weight(edition, paper).items():
        html += f'<p class="bt-weight">{weight.replace("Change", "Errors that change")}</p>' * bool(group)
        for erratum, items, recorded in group:
            number += 1
            shown = entry(erratum, items, f"papers/{paper}.html", f"{number}. ", "(record)" * recorded)
            html += shown.replace(slot("tools", erratum["id"]), edition.citation(erratum) * cited)
    return html or "<p>We have no correction to offer.</p>"


def _weightiest(edition: Edition) -> str:
    rows = ""
    for paper, name in edition.names.items():
        group = _by_weight(edition, paper)[_WEIGHTS[0]]
        shown = [erratum for erratum, items, _ in group if is_shown(erratum, items)]
        links = "".join(f'<li><a href="#{e["id"]}">{rich(e["title"].rstrip("."))}</a></li>' for e in shown)
        rows += f"<dt>{escape(name)}</dt><dd><ol>{links}</ol></dd>" * bool(links)
    heading = '<p class="bt-weight">The errors that change a conclusion</p>'
    every = [entry.erratum for paper in edition.names for entry in edition.errata(paper)]
    frame = pd.DataFrame(every, columns=["id", "kind", *TEXTS, "conclusion"]).set_index("id")
    link = f"<p>{csv_link(frame, 'errata', 'All the errata (CSV)')}</p>"
    return f'{heading}<dl class="bt-papers">{rows}</dl>' * bool(rows) + link


def errata(edition: Edition) -> str:
    parts = [_scale(edition), _raw(_counts(edition, "") + _weightiest(edition))]
    for paper, name in edition.names.items():
        reference = edition.references[paper]
        source = f"<i>{escape(citing.title_of(reference))}</i>, {escape(citing.byline(reference))}."
        pdf = f' <a class="bt-pdf" href="{paper}-errata.pdf">These errata as a PDF</a>' * edition.pdf
        parts += [
            f"(errata-of-{paper})=\n## {name}",
            _raw(f"<p>{source}{pdf}</p>{_entries(edition, paper, True)}"),
        ]
    return "\n\n".join(parts)


def errata_letter(edition: Edition, paper: str) -> str:
    """One paper's errata, with all that a reader without the book needs."""
    reference, ledger = edition.references[paper], edition.ledgers[paper]
    count = ledger["parameters"].get("replicates")
    run = (
        f" Simulations have up to {count:,} replicates a design; the chapter gives each count."
        if count
        else ""
    )
    run += " That is fewer than the paper has; entries marked “record” come from our published full run." * (
        edition.is_quick(paper)
    )
    errors = [len(group) for group in _by_weight(edition, paper).values()]
    return (
        f"<h1>Errata for “{escape(citing.title_of(reference))}”</h1>"
        f"<p>{escape(citing.full_reference(reference))}</p>"
        f"<p>From <i>{citing.TITLE}</i>, version {ledger['version']}, {ledger['date']}.</p>"
        "<p>We recomputed the paper's tables and figures, and checked its formulas and theorems: "
        f"{counted(len(ledger['items']), 'item')} in all. Below are {counted(sum(errors[:2]), 'error')}, "
        f"{errors[0]} of them touching a conclusion, and {counted(errors[2], 'misprint')}. Each root "
        "error is listed once. We worked from a text extraction, without the authors' programs, so a single "
        "wrong digit or bracket may not be theirs. A procedure that we call inferred is one that gives the "
        "printed numbers; only the authors can say whether they used it. Formulas are in our notation, which "
        "names their repeated parts, and a box marks where a printed one and the right one differ."
        f"{run}</p>" + _entries(edition, paper, False)
    )


def this_book(edition: Edition) -> str:
    return f"```bibtex\n{citing.book_entry(next(iter((edition.record or edition.ledgers).values())))}\n```"


def search_entries(edition: Edition, laws: bool) -> list[list[str]]:
    """For each result that the search can land on: its page, anchor, title, place, id and other words."""
    entries = []
    for paper, name in edition.names.items():
        words = f"{MODELS[paper].title if paper in MODELS else ''} law distribution"
        entries.append([f"papers/{paper}", "", name, "chapter", paper, words])
    for model in MODELS.values() if laws else ():
        anchor = f"law-{model.name.replace('_', '-')}"
        entries.append(["laws", anchor, model.title, "the laws", model.name, "law distribution"])
    for item in edition.items.values():
        paper, label = paper_of(item), item_label(item["id"], item["title"])
        where = f"{edition.names[paper]}, {item['verdict']}"
        entries.append([f"papers/{paper}", item["id"], label, where, item["id"], item.get("says", "")])
    for paper, name in edition.names.items():
        for erratum, *_ in edition.errata(paper):
            title, words = f"Erratum: {erratum['title']}", erratum["consequence"]
            entries.append(["errata", erratum["id"], title, name, erratum["id"], words])
    return entries
