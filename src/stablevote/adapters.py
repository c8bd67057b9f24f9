"""Elections from other packages' objects, recognised without importing those packages."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from importlib import import_module
from numbers import Real
from typing import Any

import numpy as np

from .election import Candidate, Election, Profile, Tournament, Unranked
from .election.profile import from_marks, marks_of
from .election.tournament import from_pairs
from .election.values import Exact, exact
from .errors import InputError
from .formats import read_in_memory, read_rows
from .formats.names import told_apart
from .formats.notes import Notes
from .formats.records.generic import read_records
from .formats.records.lists import is_margin_matrix

_FRAME = "the data frame"
_NESTED = (list, tuple, dict, np.ndarray)


def as_election(thing: Any) -> Election:
    if isinstance(thing, Election):
        return thing
    for kind in type(thing).__mro__:
        if adapter := _ADAPTERS.get(kind.__module__.partition(".")[0]):
            return adapter(thing)
    if isinstance(thing, str | bytes | os.PathLike):
        raise InputError("to count a file, pass stablevote.read(path)")
    if isinstance(thing, Mapping):  # from ranking to count, such as a Counter
        return Profile(thing.keys(), thing.values())
    if not isinstance(thing, Iterable):
        raise _unknown(thing)
    rows = list(thing)
    return Tournament(rows) if _are_margins(rows) else Profile(rows)


def _unknown(thing: object) -> InputError:
    return InputError(f"a {type(thing).__name__} holds no rankings or margins to count")


def _are_margins(rows: list[Any]) -> bool:
    """Rankings of numbered candidates have nothing negative, and do not repeat 0."""
    if not rows or not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    if not all(isinstance(x, Real) for x in rows[0]):
        return False
    cells = (x for row in rows for x in row)
    if any(isinstance(x, Real) and not float(x) >= 0 for x in cells):
        return True
    return len(rows[0]) > 1 and all(x == 0 for x in rows[0])


def _from_numpy(array: Any) -> Election:
    if array.ndim == 2 and array.dtype.kind in "iuU" and array.size:
        ordered = np.sort(array, axis=1)
        rankings = (ordered == ordered[0]).all() and len(set(ordered[0].tolist())) == array.shape[1]
        if array.dtype.kind == "U" or (rankings and ordered[0, 0] >= 0):
            return Profile(array.tolist(), candidates=np.unique(array))
    return Tournament(array)


def _from_pref_voting(edata: Any) -> Election:
    election = _pref_voting_election(edata)
    cmap = getattr(edata, "cmap", None) or {}
    given = [str(cmap.get(c, c)) for c in election.candidates]
    if given != list(map(str, election.candidates)):
        names = told_apart(given, election.candidates, Notes())
        election.labels = dict(zip(election.candidates, names, strict=True))
    return election


def _pref_voting_election(edata: Any) -> Election:
    if hasattr(edata, "rankings_counts"):
        rankings, counts = edata.rankings_counts
        ballots = [r.rmap if hasattr(r, "rmap") else list(r) for r in rankings]
        last = getattr(edata, "using_extended_strict_preference", True)
        unranked: Unranked = "last" if last else "ignore"
        return Profile(ballots, counts, edata.candidates, unranked)
    if not hasattr(edata, "margin_matrix") and not hasattr(edata, "comparisons_counts"):
        raise _unknown(edata)
    candidates = edata.candidates
    margins = [[edata.margin(a, b) for b in candidates] for a in candidates]
    return Tournament(margins, candidates)


def _from_votekit(profile: Any) -> Election:
    if not hasattr(profile, "ballots"):
        raise _unknown(profile)

    def ranking(ballot: Any) -> Any:
        if scores := getattr(ballot, "scores", None):
            # VoteKit omits a score of 0, which is better than a negative one.
            return {candidate: -scores.get(candidate, 0) for candidate in profile.candidates}
        return getattr(ballot, "ranking", None) or ()

    ballots = profile.ballots
    return Profile(
        map(_best_ranks, map(ranking, ballots)), [b.weight for b in ballots], profile.candidates
    )


def _best_ranks(ranking: Any) -> Any:
    """Uncleaned ballots may repeat a candidate, who then keeps the best rank."""
    if isinstance(ranking, Mapping):
        return ranking
    return {c: place for place, rank in reversed(list(enumerate(ranking))) for c in rank}


def _from_preflibtools(instance: Any) -> Election:
    if not hasattr(instance, "orders"):
        raise _unknown(instance)
    given, counts = instance.alternatives_name, instance.multiplicity
    profile = Profile(map(_best_ranks, counts), counts.values(), given)
    names = told_apart([str(name).strip() or str(i) for i, name in given.items()], given, Notes())
    return from_marks(marks_of(profile), names)


def _from_networkx(graph: Any) -> Election:
    """An edge's `margin` or `weight`, or else 1. Opposite edges of positive weight cancel."""
    if not hasattr(graph, "is_directed") or not graph.is_directed():
        raise InputError("a NetworkX graph must be directed, from winner to loser")
    edges = [
        (a, b, data.get("margin", data.get("weight", 1))) for a, b, data in graph.edges(data=True)
    ]
    if any(exact(weight) < 0 for _, _, weight in edges):
        return Tournament.from_edges(edges, graph.nodes)
    margins: dict[tuple[Candidate, Candidate], Exact] = defaultdict(int)
    for a, b, weight in edges:
        margins[a, b] += exact(weight)
        margins[b, a] -= exact(weight)
    return from_pairs(margins, graph.nodes)


def _from_pandas(frame: Any) -> Election:
    if not hasattr(frame, "columns"):
        return as_election(list(frame))
    labels = list(frame.columns)
    _refuse_empty(len(frame), len(labels))
    if len(frame) == len(labels) and set(frame.index) == set(labels):
        square = frame.loc[labels].astype(object).to_numpy().tolist()
        if not isinstance(labels[0], int) or _are_margins(square):
            return Tournament(square, labels)
    return _from_rows(labels, frame.astype(object).where(frame.notna(), None).to_numpy().tolist())


def _from_other_frame(native: Any) -> Election:
    """Polars, Arrow, and whatever else narwhals knows. These frames have no index."""
    import narwhals

    if type(native).__name__ == "RecordBatch":
        native = import_module("pyarrow").table(native)
    if hasattr(native, "to_pylist") and not hasattr(native, "schema"):  # an Arrow array
        return as_election(native.to_pylist())
    frame = narwhals.from_native(native, allow_series=True, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if isinstance(frame, narwhals.Series):
        return as_election(frame.to_list())
    if not isinstance(frame, narwhals.DataFrame):
        raise _unknown(native)
    _refuse_empty(*frame.shape)
    rows = list(map(list, frame.iter_rows()))
    if len(rows) == len(frame.columns) > 1 and is_margin_matrix(rows):
        return Tournament(rows, frame.columns)
    return _from_rows(frame.columns, rows)


def _refuse_empty(rows: int, columns: int) -> None:
    if not rows or not columns:
        raise InputError(f"it is empty, with no {'rows' if columns else 'columns'}", _FRAME)


def _from_rows(labels: list[Any], rows: list[list[Any]]) -> Election:
    if any(isinstance(cell, _NESTED) for row in rows[:100] for cell in row):
        titles = list(map(str, labels))
        records = [dict(zip(titles, map(_plain_cell, row), strict=True)) for row in rows]
        return read_in_memory(
            partial(read_records, lambda _: iter(records), "a data frame"), _FRAME
        )
    election = read_rows([labels, *rows], _FRAME)
    if isinstance(election, Tournament):
        return election
    original = {str(label): label for label in labels}
    names = [original.get(str(name), name) for name in election.candidates]
    relabelled = from_marks(marks_of(election), names, election.unranked)
    relabelled.reading = election.reading
    return relabelled


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, np.ndarray | list | tuple):
        return [_plain_cell(item) for item in cell]
    return cell.item() if isinstance(cell, np.generic) else cell


_ADAPTERS: dict[str, Callable[[Any], Election]] = {
    "numpy": _from_numpy,
    "pref_voting": _from_pref_voting,
    "votekit": _from_votekit,
    "preflibtools": _from_preflibtools,
    "networkx": _from_networkx,
    "pandas": _from_pandas,
    **dict.fromkeys(
        ("polars", "pyarrow", "narwhals", "modin", "cudf", "dask", "duckdb", "_duckdb", "ibis"),
        _from_other_frame,
    ),
}
