"""Records of no particular program, from JSON, Parquet or a data frame.

Flat records are rows of a table, and the detection of tables decides what they mean. This module
reads only what a table cannot hold: a ranking as a list, or ranks or scores as a nested object.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any, Literal

from ...election import Election, Tournament
from ...election.values import check_size
from ...errors import InputError, Rival, option, quoted
from ...wording import listed
from .. import tables
from ..names import folded
from ..notes import Notes
from ..options import Options
from .lists import count_lists, is_margin_matrix, is_name, is_number, is_ranking

Records = Callable[[Sequence[str] | None], Iterator[Any]]
"""Starts a pass over the records. It may omit the fields that are not named, if any are."""

Shape = Literal["value", "list", "object", "other"]

_SAMPLE = 1000
"""Records enough to show what each field holds."""
_LONGEST_CELL = 300
"""Longer text is a prompt or a comment: no name, number or outcome."""

_RANKING_FIELD = re.compile(r"rank|pref|order|ballot|vote|choices$", re.IGNORECASE)
_SCORE_FIELD = re.compile(r"scor|rating|star|point|grade", re.IGNORECASE)
_OUTCOME_FIELD = re.compile(r"winner|outcome|chosen|loser", re.IGNORECASE)
_COUNT_FIELDS = ("#", "n", "count", "counts", "weight", "votes", "voters", "qty", "times", "num")
_NAME_FIELDS = ("candidate", "name", "option", "model", "choice", "item", "candidate_id", "id")
_SIDES = ("left", "right", "tie", "draw", "model_a", "model_b")


@dataclass(frozen=True)
class _Task:
    records: Records
    container: str
    options: Options
    notes: Notes
    declared: Mapping[object, str]
    uniform: bool

    def table(self, rows: Callable[[], Iterator[Sequence[object]]], **changes: Any) -> Election:
        notes, options = self.notes, replace(self.options, **changes)
        if (options.format or "").lower() not in tables.LAYOUTS:
            options = replace(options, format=None)
        container, notes.format = notes.format, (options.format or "table").lower()
        try:
            election = tables.read_rows(list(rows()), options, notes)
        except InputError as error:
            # The table's first line is the header, which the file does not have.
            prefix = f"record {error.line - 1:,}: " if error.line and error.line > 1 else ""
            if error.cause.startswith(("the JSON", "record ")):
                raise
            raise InputError(prefix + error.cause, error.file, rivals=error.rivals) from None
        notes.layout = f"{self.container}, {notes.layout}"
        notes.format = container or notes.format
        return election


def read_records(
    records: Records,
    container: str,
    options: Options,
    notes: Notes,
    declared: Mapping[object, str] | None = None,
    *,
    uniform: bool = False,
) -> Election:
    """`declared` maps ids to names, if the file lists the candidates.

    `uniform` promises that all records have the same fields.
    """
    task = _Task(records, container, options, notes, declared or {}, uniform)
    sample = list(islice(records(None), _SAMPLE))
    kinds = {type(record) for record in sample if record is not None}
    if not kinds:
        raise InputError("there are no ballots")
    sample = [record for record in sample if record is not None]
    if kinds == {dict}:
        return _read_objects(task, sample)
    if kinds == {list}:
        return _read_arrays(task, sample)
    if kinds == {str} and any(">" in text for text in sample):
        return task.table(lambda: chain([["ranking"]], ([text] for text in records(None))))
    raise InputError(
        "each record must be a ballot or a battle, as an array or an object; the first is"
        f" {quoted(sample[0])}"
    )


def _read_arrays(task: _Task, sample: list[list[Any]]) -> Election:
    records, options, first = task.records, task.options, sample[0]

    def under(header: Sequence[object]) -> Callable[[], Iterator[Sequence[object]]]:
        return lambda: chain([header], _all(records(None), list))

    if all(map(_is_counted, sample)):
        pairs = (r if is_number(r[0]) else r[::-1] for r in _all(records(None), list, _is_counted))
        return _rankings(task, ((ranking, count) for count, ranking in pairs))
    if _are_battles(sample):
        return task.table(under(["left", "right", "winner"]))
    if _has_header(sample):
        return task.table(lambda: _all(records(None), list))
    numbered = all(is_number(cell) or cell is None for row in sample for cell in row)
    if numbered and any(sample):
        names = list(task.declared.values()) or [str(i) for i in range(len(first))]
        if is_margin_matrix(sample):
            task.notes.layout = f"{task.container}, a margin matrix"
            return Tournament(list(records(None)), names)
        if options.scores or options.format in ("ranks", "scores"):
            return task.table(under([tables.guarded(name) for name in names]))
        _doubt_orders(task, sample)
    return _rankings(task, ((ranking, 1) for ranking in records(None)))


def _doubt_orders(task: _Task, sample: list[list[Any]]) -> None:
    """`[2, 3, 1]` may list the candidates from best to worst, or give each candidate's rank."""
    if task.options.format == "choices" or len({len(row) for row in sample}) > 1:
        return
    rival = Rival("the numbers as each candidate's rank", {"format": "ranks"})
    if any(len(set(row)) < len(row) or None in row for row in sample):
        scores = Rival("the numbers as each candidate's score", {"scores": True})
        raise InputError(
            "the arrays repeat or skip numbers, so they do not list candidates",
            rivals=[rival, scores],
        )
    if max(max(row) for row in sample) <= len(sample[0]):
        text = "Each array was taken to list numbered candidates, best first."
        task.notes.doubt("layout", text, rival=rival, keep={"format": "choices"}, plain=True)


def _is_counted(row: list[Any]) -> bool:
    """`[3, ["Ana", "Ben"]]`, or the other way round."""
    if len(row) != 2:
        return False
    count, ranking = row if is_number(row[0]) else row[::-1]
    return is_number(count) and is_ranking(ranking) and not any(map(is_number, ranking))


def _are_battles(sample: list[list[Any]]) -> bool:
    """Two names, then one of them again or a word for the outcome."""
    return all(
        len(row) == 3 and all(isinstance(x, str) for x in row) and row[2] in (*row[:2], *_SIDES)
        for row in sample
    )


def _has_header(sample: list[list[Any]]) -> bool:
    """Rows of a sheet: the first has titles, which no other row mentions."""
    first, rest = sample[0], sample[1:]
    if not rest or not first or not all(isinstance(title, str) for title in first):
        return False
    cells = [cell for row in rest for cell in row]
    if any(isinstance(cell, list | dict) for cell in cells) or any(
        len(r) != len(first) for r in rest
    ):
        return False
    return any(map(is_number, cells)) or (len(rest) > 1 and not set(first) & set(cells))


def _all(
    records: Iterator[Any], kind: type, fits: Callable[[Any], bool] | None = None
) -> Iterator[Any]:
    for position, record in enumerate(records, 1):
        if not isinstance(record, kind) or (fits and not fits(record)):
            raise InputError(f"record {position:,} is unlike those before it: {quoted(record)}")
        yield record


def _rankings(task: _Task, ballots: Iterator[tuple[Any, Any]]) -> Election:
    if task.options.scores or task.options.transpose:
        name = "scores" if task.options.scores else "transpose"
        raise InputError(f"{option(name)} is for tables, and these records are lists of names")
    task.notes.layout = f"{task.container}, a list of names for each ballot"
    return count_lists(ballots, task.declared, task.options, task.notes)


def _read_objects(task: _Task, sample: list[dict[str, Any]]) -> Election:
    shapes = _shapes(sample)
    field = _ballot_field(shapes, task.options)
    if field is None:
        return _read_flat(task, shapes)
    weight = _weight_field(shapes, task.options)
    used = [field, weight] if weight else [field]
    values = [record[field] for record in sample if record.get(field)]
    labels = _labels_field(shapes, sample, field)

    def ballots() -> Iterator[tuple[Any, Any]]:
        for record in _all(task.records([*used, labels or field]), dict):
            ballot = record.get(field)
            if labels and ballot is not None:
                ballot = _zipped(record.get(labels), ballot)
            yield ballot, record.get(weight, 1) if weight else 1

    if shapes[field] == "list" and not labels:
        if _SCORE_FIELD.search(field) or (field.lower() == "ranks" and is_number(values[0][0])):
            raise InputError(f"{quoted(field)} holds numbers, and no field says whose they are")
        election = _rankings(task, ballots())
    else:
        election = _read_numbers(task, field, ballots)
    task.notes.columns_used = [*used, labels] if labels else used
    task.notes.columns_left_out = [key for key in shapes if key not in task.notes.columns_used]
    task.notes.reproduce = {"columns": [field]}
    task.notes.reasons.append(f"The field {quoted(field)} holds each ballot.")
    _doubt_weights(task, sample, weight)
    return election


def _shapes(sample: list[dict[str, Any]]) -> dict[str, Shape]:
    found: dict[str, set[Shape]] = {}
    for record in sample:
        for key, value in record.items():
            shapes = found.setdefault(key, set())
            if value is not None and value != [] and value != {}:
                shapes.add(_shape(value))
        check_size(len(found))
    return {key: "other" if len(s) > 1 else next(iter(s), "value") for key, s in found.items()}


def _shape(value: Any) -> Shape:
    if isinstance(value, str):
        return (
            "value"
            if len(value) <= _LONGEST_CELL or value.count(">") > value.count("<") + 10
            else "other"
        )
    if not isinstance(value, list | dict):
        return "other" if isinstance(value, bytes) else "value"
    if is_ranking(value):
        return "list"
    return "other" if _numbers_by_name(value) is None else "object"


def _numbers_by_name(value: Any) -> dict[str, Any] | None:
    """From `{"Ana": 1}`, or from `[{"candidate": "Ana", "rank": 1}]`."""
    if isinstance(value, dict):
        return value if all(is_number(x) or x is None for x in value.values()) else None
    if not isinstance(value, list) or not all(isinstance(entry, dict) for entry in value):
        return None
    numbers = {}
    for entry in value:
        name = next((entry[key] for key in _NAME_FIELDS if is_name(entry.get(key))), None)
        keys = [key for key in entry if key.lower() in ("rank", "score", "rating", "position")]
        if name is None or len(keys) != 1 or str(name) in numbers:
            return None
        numbers[str(name)] = entry[keys[0]]
    return numbers


def _ballot_field(shapes: dict[str, Shape], options: Options) -> str | None:
    """The nested field that holds the ballot. None if the records are to be read as flat rows."""
    nested = [key for key, shape in shapes.items() if shape in ("list", "object")]
    if given := options.columns:
        wanted = [given] if isinstance(given, str) else list(given)
        named = [
            key for key in nested if len(wanted) == 1 and folded(key) == folded(str(wanted[0]))
        ]
        return named[0] if named else None
    if not nested or any(_OUTCOME_FIELD.search(key) for key in shapes):
        return None
    likely = [key for key in nested if _RANKING_FIELD.search(key) or _SCORE_FIELD.search(key)]
    if len(likely) == 1:
        return likely[0]
    # Beside enough plain fields, an unfamiliar nested one is more likely a note than the ballot.
    if not likely and sum(shape == "value" for shape in shapes.values()) > 2:
        return None
    raise InputError(
        "it is not clear which field holds a ballot",
        rivals=[
            Rival(f"{quoted(key)} as the ballot", {"columns": [key]}) for key in likely or nested
        ],
    )


def _labels_field(shapes: dict[str, Shape], sample: list[dict[str, Any]], field: str) -> str | None:
    """The list of names that a list of numbers runs beside, as `models` does beside `scores`."""
    filled = [record for record in sample if record.get(field)]
    if shapes[field] != "list" or not all(
        is_number(x) or x is None for r in filled for x in r[field]
    ):
        return None
    for key in (key for key, shape in shapes.items() if shape == "list" and key != field):
        if all(
            len(r.get(key) or ()) == len(r[field]) and all(isinstance(x, str) for x in r[key])
            for r in filled
        ):
            if _SCORE_FIELD.search(field) or field.lower() in ("rank", "ranks"):
                return key
            raise InputError(
                f"{quoted(field)} may give the rank of each of {quoted(key)}, or list their"
                " positions from best to worst; rename it 'ranks' for the first, or list the names"
            )
    return None


def _zipped(names: Any, numbers: Any) -> dict[str, Any]:
    if not isinstance(names, list) or not isinstance(numbers, list) or len(names) != len(numbers):
        raise InputError(
            f"record has {quoted(numbers)} beside {quoted(names)}, which do not pair up"
        )
    return dict(zip(map(str, names), numbers, strict=True))


def _weight_field(shapes: dict[str, Shape], options: Options) -> str | None:
    plain = [key for key, shape in shapes.items() if shape == "value"]
    if options.weights == "none":
        return None
    if options.weights is not None:
        for key in plain:
            if folded(key) == folded(str(options.weights)):
                return key
        raise InputError(
            f"no field is {quoted(options.weights)}; there are {listed(map(quoted, shapes))}"
        )
    found = [key for key in plain if key.lower() in _COUNT_FIELDS]
    if len(found) > 1:
        rivals = [Rival(f"{quoted(key)} as the weights", {"weights": key}) for key in found]
        raise InputError("several fields could be the weights", rivals=rivals)
    return found[0] if found else None


def _doubt_weights(task: _Task, sample: list[dict[str, Any]], weight: str | None) -> None:
    """Ids and times never repeat or only rise, so a field of other positive numbers is suspect."""
    if weight or task.options.weights is not None:
        return
    for key in task.notes.columns_left_out:
        values: list[Any] = [record.get(key) for record in sample]
        if re.search(r"(?:^|[\W_])id$|Id$|time|stamp", key):
            continue
        if (
            all(is_number(x) and x > 0 for x in values)
            and values != sorted(set(values))
            and len(set(values)) > 1
        ):
            task.notes.doubt(
                "weights",
                f"The field {quoted(key)} holds numbers, and was left out.",
                rival=Rival(f"{quoted(key)} as the weights", {"weights": key}),
                keep={"weights": "none"},
            )


def _read_numbers(
    task: _Task, field: str, ballots: Callable[[], Iterator[tuple[Any, Any]]]
) -> Election:
    """Ranks or scores by name are a table with a column per candidate."""

    def numbered() -> Iterator[tuple[dict[str, Any], Any]]:
        for position, (ballot, weight) in enumerate(ballots(), 1):
            if (numbers := _numbers_by_name(ballot or {})) is None:
                raise InputError(
                    f"record {position:,} has no number for each name: {quoted(ballot)}"
                )
            yield numbers, weight

    keys: dict[str, None] = {}
    for numbers, _ in numbered():
        keys |= dict.fromkeys(numbers)
        check_size(len(keys))
    first = next(ballot for ballot, _ in ballots() if ballot)
    scored = any(map(_SCORE_FIELD.search, [field, *(first[0] if isinstance(first, list) else ())]))
    keys |= dict.fromkeys(map(str, task.declared))
    header = [tables.guarded(task.declared.get(key, key)) for key in keys]

    def rows() -> Iterator[Sequence[object]]:
        yield [*header, "#"]
        for numbers, weight in numbered():
            yield [*map(numbers.get, keys), weight]

    scores = task.options.scores or (scored and task.options.format != "ranks")
    return task.table(rows, scores=scores, columns=[f"1-{len(header)}"], weights="#")


def _read_flat(task: _Task, shapes: dict[str, Shape]) -> Election:
    fields = [key for key, shape in shapes.items() if shape == "value"]
    if not task.uniform:
        # A candidate whom only late ballots rank is a field that the sample lacks.
        for record in _all(task.records(None), dict):
            if not record.keys() <= shapes.keys():
                late = {k: shape for k, shape in _shapes([record]).items() if k not in shapes}
                fields += [key for key, shape in late.items() if shape == "value"]
                shapes |= late
                check_size(len(shapes))
    if not fields:
        raise InputError(
            f"no field holds a name or a number; there are {listed(map(quoted, shapes))}"
        )

    def rows() -> Iterator[Sequence[object]]:
        yield [task.declared.get(key, key) for key in fields]
        for record in task.records(fields):
            yield list(map(record.get, fields))

    election = task.table(rows)
    task.notes.columns_left_out += [key for key in shapes if key not in fields]
    return election
