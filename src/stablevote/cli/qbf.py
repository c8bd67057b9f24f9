from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from .. import formats
from .. import qbf as library
from ..engine import Solving
from ..engine.result import headline
from ..files import write_atomically
from ..lab import orders as lab
from ..lab.workers import Placement
from ..qbf import Decision, Finding, Formula
from ..qbf.decide import decide
from ..qbf.reduction import PAPER_ORDER
from ..rules import Rule
from ..wording import counted, printable
from . import options
from .loading import refuse_overwrite
from .placing import placing, running
from .progress import row_progress
from .terminal import COUNTEREXAMPLE, answer, finish, notify, say, say_json

TRUE, FALSE = 10, 20

group_order = click.option(
    "--group-order",
    metavar="LIST",
    help="The edge groups from the largest margins down, such as 2,1,3,4,5,6,7,8,9,10,11,12.",
)


def _formula(text: str) -> Formula:
    """A file, or the formula itself."""
    formula = library.load(text)
    notify(formula.notices)
    return formula


@click.group()
def qbf() -> None:
    """Run and check the paper's reduction from quantified Boolean formulas.

    FILE is QDIMACS, DIMACS or the typed form, or - for standard input. A formula may stand in its
    place: 'forall x exists y: (x | y) & (~x | ~y)'.
    """


@qbf.command()
@options.input_file
@options.output("A margin matrix (.csv), or ballots (.soc, .toc, .abif, .blt and so on).")
@click.option(
    "--edges",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write each edge and its group, as CSV.",
)
@group_order
def reduce(file: str, output: Path, edges: Path | None, group_order: str | None) -> None:
    """Write the tournament G(Φ), which C wins exactly if the formula is true."""
    for path in filter(None, (output, edges)):
        refuse_overwrite(file, path)
    reduction = library.reduce(_formula(file), group_order)
    notify(formats.write(reduction.tournament, output))
    if edges:
        rows = (f"{a},{b},{margin},g{group}\n" for a, b, margin, group in reduction.edges())
        write_atomically(edges, ["winner,loser,margin,group\n", *rows])
    say([f"Wrote {output}: {counted(len(reduction.tournament.candidates), 'candidate')}."])


@qbf.command()
@options.input_file
@click.option("--explain", is_flag=True, help="Show the line of play.")
@options.solving
@group_order
def solve(file: str, explain: bool, solving: Solving, group_order: str | None) -> None:
    """Decide a formula by counting its election.

    The exit code is 10 for true, 20 for false, and 3 if undecided. It is 1 if another
    --group-order elects neither C nor D.
    """
    reduction = library.reduce(_formula(file), group_order)
    decision = answer(
        lambda progress: decide(reduction, solving, progress, explain=explain),
        lambda found: _print_decision(found, explain),
        solving,
    )
    if decision.stray_winner:
        raise click.exceptions.Exit(COUNTEREXAMPLE)
    finish(decided=decision.truth is not None)
    if reduction.group_order != PAPER_ORDER:
        notify(["This is not the paper's group order, so the answer need not be the truth."])
    raise click.exceptions.Exit(TRUE if decision.truth else FALSE)


def _print_decision(decision: Decision, explain: bool) -> None:
    if explain or decision.truth is None:
        for line in _commentary(decision):
            click.echo(printable(f"c {line}"))
    verdict = -1 if decision.truth is None else int(decision.truth)
    click.echo("s cnf {} {} {}".format(verdict, *decision.reduction.formula.header))


def _commentary(decision: Decision) -> Iterator[str]:
    formula = decision.reduction.formula
    yield headline(decision.result)
    if decision.stray_winner:
        yield "That is neither C nor D: this group order does not decide the formula."
    if decision.assignment is None:
        return
    places = {
        variable: (i, quantifier) for i, (quantifier, variable) in enumerate(formula.prefix, 1)
    }
    for variable, value in decision.assignment.items():
        i, quantifier = places[variable]
        word = "exists" if quantifier == "e" else "forall"
        setting = f"true (F{i} leaves)" if value else f"false (T{i} leaves)"
        yield f"{word} {formula.names[variable]} = {setting}"
    if len(decision.elimination_order) < len(decision.result.candidates) - 1:
        yield "The rest of the line of play is undecided in the time allowed."
    elif decision.failed_clause:
        clause = formula.clause_text(formula.clauses[decision.failed_clause - 1])
        yield f"Clause L{decision.failed_clause} = {clause} fails."
    elif decision.truth and formula.evaluate([decision.assignment[v] for _, v in formula.prefix]):
        yield "Every clause is satisfied."
    yield f"Elimination order: {' '.join(decision.elimination_order)}"


@qbf.command()
@click.argument("file", required=False, type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--random",
    "count",
    type=click.IntRange(1),
    metavar="N",
    help="Check N random formulas instead.",
)
@click.option(
    "--variables", type=click.IntRange(0, 2000), help="In each random formula.  [default: 1 to 3]"
)
@click.option("--clauses", type=click.IntRange(0, 8000), help="Likewise.  [default: 1 to 3]")
@click.option(
    "--only",
    multiple=True,
    metavar="STATEMENT",
    help="A key, or a number from the paper, such as 4.2 or '5.6(b)'. Repeatable.",
)
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=20000,
    show_default=True,
    help="Check every graph of a family up to this size.",
)
@click.option(
    "--sample",
    type=click.IntRange(1),
    default=300,
    show_default=True,
    help="Graphs drawn from a larger family.",
)
@options.time_limit("For each graph.", 10)
@options.seed
@group_order
@options.as_json
def check(
    file: str | None,
    count: int | None,
    variables: int | None,
    clauses: int | None,
    only: tuple[str, ...],
    limit: int,
    sample: int,
    time_limit: float,
    seed: int,
    group_order: str | None,
    as_json: bool,
) -> None:
    """Check the paper's statements on a formula.

    The exit code is 1 if there is a counterexample. Otherwise it is 3 if a case was undecided, or
    if a statement went untested that was named in --only or was only sampled.
    """
    if file is not None and count is None:
        formulas = [_formula(file)]
    elif file is None and count is not None:
        formulas = library.random_formulas(count, variables, clauses, seed)
    else:
        raise click.UsageError("Give a FILE or --random N.")
    with row_progress("formulas") as advance:

        def in_turn() -> Iterator[Formula]:
            for done, formula in enumerate(formulas):
                advance(done, len(formulas))
                yield formula

        findings = library.check(
            in_turn(),
            group_order=group_order,
            only=only,
            limit=limit,
            sample=sample,
            seed=seed,
            time_limit=time_limit,
        )
    if as_json:
        say_json({"format_version": 1, "statements": [f.to_dict() for f in findings]})
    else:
        _print_findings(findings)
    if any(finding.counterexample for finding in findings):
        raise click.exceptions.Exit(COUNTEREXAMPLE)
    # Where every graph was listed and none applies, there is nothing more to test on this formula.
    missed = [f for f in findings if f.status != "holds" and (only or not f.exhaustive)]
    finish(decided=not missed and not any(finding.undecided for finding in findings))


def _print_findings(findings: Sequence[Finding]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    titles = ("Statement", "Key", "Claim", "Cases", "Graphs", "Result")
    table = Table(*titles, box=box.SIMPLE_HEAD, pad_edge=False)
    table.columns[3].justify = "right"
    for f in findings:
        coverage = "all" if f.exhaustive else "sample"
        table.add_row(f.statement, f.key, f.claim, f"{f.cases:,}", coverage, printable(_result(f)))
        for name, cases in f.parts:
            table.add_row("", "", f"  {name}", f"{cases:,}", "", "" if cases else "not tested")
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 400
    console.print(table)


def _result(finding: Finding) -> str:
    if finding.counterexample:
        return f"fails on {{{', '.join(finding.counterexample)}}} for {finding.formula}"
    return f"{finding.undecided:,} undecided" if finding.undecided else finding.status


def _range(context: click.Context, parameter: click.Parameter, text: str | None) -> range | None:
    if text is None:
        return None
    found = re.fullmatch(r"(\d{1,9})[:-](\d{1,9})", text)
    if not found or not int(found[1]) < int(found[2]) <= lab.ORDERS:
        raise click.BadParameter(f"expected START:STOP, between 0 and {lab.ORDERS}")
    return range(int(found[1]), int(found[2]))


@qbf.command()
@click.argument("files", nargs=-1, type=click.Path(readable=False))
@options.output("The results, one line of JSON for each order.")
@click.option(
    "--sample",
    type=click.IntRange(1, lab.LARGEST_SAMPLE),
    metavar="N",
    help="Try N orders at random.",
)
@click.option(
    "--range",
    "span",
    metavar="START:STOP",
    callback=_range,
    help="Try these, in dictionary order; 0 is the paper's.",
)
@click.option(
    "--formulas",
    type=click.IntRange(1, lab.LARGEST_SUITE),
    default=40,
    show_default=True,
    help="Random formulas, if no FILES are given.",
)
@click.option("--rule", type=options.choice("sv", "ssv"), help="[default: both]")
@options.seed
@placing
def orders(
    files: tuple[str, ...],
    output: Path,
    sample: int | None,
    span: range | None,
    formulas: int,
    rule: Rule | None,
    seed: int,
    placement: Placement,
) -> None:
    """Find the orders of g1 to g12 that still decide a suite of formulas.

    After an interruption, the same command resumes.
    """
    if (sample is None) == (span is None):
        raise click.UsageError("Give --sample N or --range START:STOP.")
    suite = list(map(_formula, files)) or lab.default_suite(formulas, seed)
    indices = span or lab.sampled(sample or 0, seed)
    search = lab.Search(indices, suite, [rule] if rule else ["ssv", "sv"])
    with running("orders") as advance:
        found = Counter(
            row["correct"] for row in lab.run_orders(search, output, placement, advance)
        )
    say(
        [
            f"Of {counted(found.total(), 'order')} on {counted(len(suite), 'formula')}:"
            f" {found[True]:,} correct, {found[False]:,} wrong, {found[None]:,} undecided.",
            f"Wrote {output}.",
        ]
    )
