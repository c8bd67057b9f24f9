"""The report: one HTML page with its styles, script and figures inside."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..election.labels import labelled
from ..engine.result import STOPS, gaps, sources
from ..errors import InputError
from ..explanation import Explanation, sections
from ..explanation.build import with_ranking
from ..explanation.facts import case_of
from ..explanation.model import for_display
from ..explanation.ranking import about_tiers, undecided_from
from ..explanation.summary import versus, why
from ..files import StrPath, write_atomically
from ..qbf.reduction import Reduction
from ..rules import RULE_NAMES
from ..version import __version__
from ..wording import listed, printable
from . import standings
from .cycle import cycle_to_draw, lay_out_cycle
from .formula import game
from .graph import check_reduction
from .names import for_sentences
from .stepper import stepper
from .svg import svg
from .templates import asset, environment

if TYPE_CHECKING:
    from ..resampling import Stability

# A web page under one of these names would open as a damaged file.
_OTHER_ENDINGS = (".pdf", ".png", ".jpg", ".jpeg", ".svg", ".doc", ".docx", ".odt", ".rtf", ".xlsx")
_WINNERS_IN_HEADING = 4
_WINNERS_WITH_BARS = 3
_WINNERS_WITH_STEPS = 10


def check_path(path: StrPath) -> None:
    """Worth asking before a long count."""
    ending = Path(path).suffix.lower()
    if ending in _OTHER_ENDINGS:
        raise InputError(
            f"a report is a web page, not a {ending} file; end its name in .html."
            " For a PDF, open that page in a browser and print it",
            str(path),
        )


class Report:
    """An explanation as one self-contained web page.

    - `title`: the heading, such as the name of the election.
    - `reduction`: what `qbf.reduce` gave, if the election stands for a formula.
    - `stability`: what `stablevote.stability` gave, to be shown as a chart.

    If the explanation has no ranking, one is counted here.
    """

    def __init__(
        self,
        explanation: Explanation,
        title: str | None = None,
        reduction: Reduction | None = None,
        stability: Stability | None = None,
    ) -> None:
        check_reduction(explanation, reduction)
        if stability is not None:
            _check_stability(explanation, stability)
        self._explanation = for_display(with_ranking(explanation))
        self._title = title.strip() if title else None
        self._reduction = reduction
        self._stability = labelled(stability, explanation.tournament.labels)

    def html(self) -> str:
        """It has one <style> and one <script>, and asks the network for nothing."""
        explanation, reduction = self._explanation, self._reduction
        prose = _with_short_names(explanation)
        return (
            environment()
            .get_template("report.html")
            .render(
                **_opening(explanation, prose),
                **_standings(explanation),
                **_reasons(explanation, prose, reduction),
                **_provenance(explanation),
                title=self._title,
                game=reduction and game(explanation, reduction),
                stability=self._stability,
                asset=asset,
            )
        )

    def save(self, path: StrPath) -> None:
        check_path(path)
        write_atomically(path, self.html())

    def _repr_html_(self) -> str:
        """In a frame, so that the page's styles do not reach the notebook."""
        return environment().get_template("frame.html").render(page=self.html())


def _check_stability(explanation: Explanation, stability: Stability) -> None:
    result = explanation.result
    sampled = {share.candidate for share in stability.shares}
    if stability.rule != result.rule or sampled != set(result.candidates):
        raise InputError("the stability is of another election or rule than the explanation")


def _with_short_names(explanation: Explanation) -> Explanation:
    """The explanation to take sentences from. Lists and tables name everyone in full."""
    candidates = explanation.result.candidates
    names = [printable(candidate) for candidate in candidates]
    short = for_sentences(names)
    if short == names:
        return explanation
    return labelled(explanation, dict(zip(candidates, short, strict=True)))


def _opening(explanation: Explanation, prose: Explanation) -> dict[str, Any]:
    result = explanation.result
    paragraphs = why(prose)
    if result.winners is None:
        paragraphs = [f"{STOPS[result.stopped_by].capitalize()}. {paragraphs[0]}"]
    return {
        "result": result,
        "case": case_of(explanation),
        "rule": RULE_NAMES[result.rule],
        "verdict": _verdict(explanation),
        "why": paragraphs,
        "counted": sources(result)[0],
        "gaps": gaps(prose.result),
        "left_out": explanation.left_out,
        "interrupted": explanation.interrupted,
        "warnings": [caveat.text for caveat in result.caveats if caveat.changes_winner],
    }


def _verdict(explanation: Explanation) -> str:
    winners, ranking = explanation.winners, explanation.ranking
    if winners is None:
        return "Undecided"
    if len(winners) == 1:
        return f"{winners[0]} wins"
    who = listed(winners) if len(winners) <= _WINNERS_IN_HEADING else f"{len(winners):,} candidates"
    unmet = ranking is not None and 0 in ranking.unmet_places
    return f"{who} share first place" if unmet else f"{who} tie"


def _standings(explanation: Explanation) -> dict[str, Any]:
    ranking, scores = explanation.ranking, explanation.scores
    assert ranking is not None
    return {
        "placed": standings.placed(explanation, ranking),
        "contenders": [] if explanation.result.decided else standings.contenders(explanation),
        "tiers": ranking.split_cycle_tiers,
        "undecided_from": undecided_from(ranking),
        "about_tiers": about_tiers(ranking),
        "table": standings.head_to_head(explanation, ranking),
        "unit": "margins" if scores is None else "votes" if scores.draws is None else "battles",
    }


def _reasons(
    explanation: Explanation, prose: Explanation, reduction: Reduction | None
) -> dict[str, Any]:
    """A cycle where one matters, bars where none does, and claims only if they are needed."""
    winners = explanation.winners or ()
    contested = case_of(explanation) in ("undefeated", "claims")
    cycle = () if reduction else cycle_to_draw(explanation)
    figure = None
    if cycle:
        links = zip(cycle, [*cycle[1:], cycle[0]], strict=True)
        description = f"A cycle: {'; '.join(versus(explanation, a, b) for a, b in links)}."
        figure = svg(lay_out_cycle(explanation, cycle), description)
    with_bars = not (cycle or reduction) and len(winners) <= _WINNERS_WITH_BARS
    named = dict(zip(prose.winners or (), winners, strict=True))
    stepped = list(named)[:_WINNERS_WITH_STEPS] if contested else []
    orders = [sections.elimination(prose, winner) for winner in stepped]
    return {
        "cycle": figure,
        "bars": {n: standings.bars(explanation, w) for n, w in named.items()} if with_bars else {},
        "losses": sections.losses(prose),
        "reasons": sections.reasons(prose),
        "claims": sections.claims(prose) if contested else None,
        "orders": orders,
        "stepper": stepper(explanation, orders[0].lines, reduction) if contested else None,
    }


def _provenance(explanation: Explanation) -> dict[str, Any]:
    result = explanation.result
    reading = result.reading
    doubts = [caveat.text for caveat in result.caveats]
    notices = [notice for notice in (reading.notices if reading else ()) if notice not in doubts]
    facts = {
        "File": reading and reading.file,
        "SHA-256": reading and reading.sha256,
        "Encoding": reading and reading.encoding,
        "Counted by": f"stablevote {__version__} (method: {result.method})",
    }
    return {
        "sources": [*sources(result), *notices],
        "caveats": [caveat for caveat in result.caveats if not caveat.changes_winner],
        "provenance": {name: value for name, value in facts.items() if value},
    }
