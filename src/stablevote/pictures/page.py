"""The report: one HTML page with its styles, script and figures inside."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files

from ..election import Candidate
from ..engine.result import grounds, headline, sources
from ..explanation import Explanation, model
from ..rules import RULE_NAMES
from ..version import __version__
from ..wording import counted, listed, number, printable
from .graph import NAMES_UP_TO, Graph, margin_graph, timeline
from .scene import lay_out, shortened
from .svg import svg

_ASSETS = ("page.css", "page.js")
_OPEN_LINES = 16  # the rest of a list is folded
_STEPPERS = 3  # in a wide tie, further winners get the list alone


def page(explanation: Explanation) -> str:
    result, graph = explanation.result, margin_graph(explanation)
    style, script = (files(__package__).joinpath(n).read_text("utf-8") for n in _ASSETS)
    figure = svg(lay_out(graph), "The margin graph. The table above holds the same margins.")
    body = [
        _opening(explanation),
        _section(
            "Head to head",
            "Each row's margin over each column: + is a win, − a loss.",
            *_tables(explanation, graph),
        ),
        _section(
            "The margin graph",
            "An arrow points from the winner of a pair to the loser."
            + f" The {len(graph.nodes)} candidates who matter most are drawn." * bool(graph.folded),
            f"<figure>{figure}</figure>",
        ),
        *(
            _stepper(explanation, graph, winner, i < _STEPPERS)
            for i, winner in enumerate(explanation.elimination_orders)
        ),
        *(
            _section(section.title, section.lead, _list(section.lines))
            for section in (
                model.losses(explanation),
                model.reasons(explanation),
                model.claims(explanation),
            )
            if section.lines
        ),
        _provenance(explanation),
    ]
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon"'
        f' href="data:,">\n<title>{_text(shortened(headline(result), 100))}</title>\n'
        f"<style>\n{style}</style>\n</head>\n<body>\n<main>\n"
        + "\n".join(body)
        + f"\n</main>\n<script>\n{script}</script>\n</body>\n</html>\n"
    )


def _text(value: object) -> str:
    return escape(printable(value))


def _section(title: str, lead: str, *content: str, kind: str = "") -> str:
    paragraph = f'<p class="lead">{_text(lead)}</p>' if lead else ""
    attribute = f' class="{kind}"' if kind else ""
    heading = f"<h2>{_text(title)}</h2>"
    return "\n".join([f"<section{attribute}>", heading, paragraph, *content, "</section>"])


def _fold(summary: str, content: str) -> str:
    return f"<details><summary>{_text(summary)}</summary>{content}</details>"


def _list(lines: Sequence[str], tag: str = "ul") -> str:
    def items(part: Iterable[str], start: int) -> str:
        opening = f'ol start="{start}"' if tag == "ol" else tag
        return f"<{opening}>" + "".join(f"<li>{_text(line)}</li>\n" for line in part) + f"</{tag}>"

    if len(lines) <= _OPEN_LINES:
        return items(lines, 1)
    shown = _OPEN_LINES // 2
    return items(lines[:shown], 1) + _fold(
        f"{len(lines) - shown:,} more", items(lines[shown:], shown + 1)
    )


def _opening(explanation: Explanation) -> str:
    result = explanation.result
    title = "Undecided"
    if result.winners:
        title = f"{listed(result.winners)} {'tie' if len(result.winners) > 1 else 'wins'}"
    facts = [*(grounds(result)[:2] if len(result.smith_set) > 1 else ()), sources(result)[0]]
    return (
        f'<header>\n<p class="rule">{RULE_NAMES[result.rule]}</p>\n<h1>{_text(title)}</h1>\n'
        f'<p class="why">{_text(model.why(explanation))}</p>\n'
        f'<p class="lead">{"<br>".join(map(_text, facts))}</p>\n</header>'
    )


def _tables(explanation: Explanation, graph: Graph) -> Iterator[str]:
    tournament = explanation.tournament
    coded = len(graph.nodes) > NAMES_UP_TO
    titles = "".join(
        '<th scope="col"'
        f' title="{escape(n.name)}">{escape(n.code if coded else shortened(n.name, 24))}</th>'
        for n in graph.nodes
    )

    def table(rows: Iterable[tuple[int, str]], label: str) -> str:
        body = "".join(
            f'<tr><th scope="row">{title}</th>'
            + "".join(
                _cell(None if i == n.index else tournament.margins.item(i, n.index))
                for n in graph.nodes
            )
            + "</tr>\n"
            for i, title in rows
        )
        return (
            f'<div class="scroll" tabindex="0" role="region" aria-label="{label}"><table>'
            f"<thead><tr><td></td>{titles}</tr></thead><tbody>\n{body}</tbody></table></div>"
        )

    def title(name: str, code: str, wins: bool) -> str:
        badge = f"<b>{escape(code)}</b> " if coded and code != name else ""
        return f"{'★ ' * wins}{badge}{escape(name)}"

    yield table(
        ((n.index, title(n.name, n.code, n.wins)) for n in graph.nodes), "Head-to-head margins"
    )
    if graph.folded:
        drawn = {node.index for node in graph.nodes}
        others = ((i, _text(c)) for i, c in enumerate(tournament.candidates) if i not in drawn)
        yield _fold(
            f"{counted(graph.folded, 'other candidate')} against these",
            table(others, "Other margins"),
        )


def _cell(margin: float | None) -> str:
    if margin is None:
        return '<td class="self"></td>'
    if margin == 0:
        return "<td>0</td>"
    return (
        f'<td class="win">+{number(margin)}</td>' if margin > 0 else f"<td>−{number(-margin)}</td>"
    )


def _stepper(explanation: Explanation, graph: Graph, winner: Candidate, animate: bool) -> str:
    section = model.elimination(explanation, winner)
    steps = explanation.steps(winner)
    if not section.lines:
        return ""
    if not animate or not steps:
        return _section(section.title, section.lead, _list(section.lines, "ol"))
    line = timeline(explanation, graph, winner)
    captions = []
    for frame in line.frames:
        first, last = steps[frame[0]], steps[frame[-1]]
        captions.append(
            f"Step {frame.stop} of {len(steps)}. {section.lines[frame[0]]}"
            if len(frame) == 1
            else f"Steps {frame.start + 1} to {frame.stop} of {len(steps)}."
            f" {len(frame):,} candidates who are not drawn leave,"
            f" from {first.removed} to {last.removed}."
        )
    captions.append(
        section.lines[-1] if len(section.lines) > len(steps) else f"Only {winner} is left."
    )
    figure = svg(
        lay_out(graph, key=False), f"The margin graph at each step for {printable(winner)}", line
    )
    controls = (
        '<div class="player" hidden>\n<div class="controls">'
        '<button type="button" data-move="-1">← Back</button>'
        f'<input type="range" min="0" max="{len(line.frames)}" value="0" aria-label="Step">'
        '<button type="button" data-move="1">Next →</button></div>\n'
        f'<p class="caption" aria-live="polite"></p>\n<figure>{figure}</figure>\n'
        f"<template>{''.join(f'<p>{_text(text)}</p>' for text in captions)}</template></div>\n"
    )
    return _section(
        section.title, section.lead, controls, _list(section.lines, "ol"), kind="stepper"
    )


def _provenance(explanation: Explanation) -> str:
    result = explanation.result
    reading = result.reading
    facts = {
        "File": reading and reading.file,
        "SHA-256": reading and reading.sha256,
        "Encoding": reading and reading.encoding,
        "Counted by": f"stablevote {__version__} (method: {result.method})",
    }
    terms = "".join(
        f"<dt>{name}</dt><dd>{_text(value)}</dd>" for name, value in facts.items() if value
    )
    lines = [*sources(result), *(reading.notices if reading else ())]
    return _section("How the election was read", "", _list(lines), f"<dl>{terms}</dl>")
