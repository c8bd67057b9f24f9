"""Records that are objects: flat rows of a table, or ballots in one nested field."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ...election import Election
from ...election.values import check_size
from ...errors import InputError, Rival, quoted
from ...wording import counted, listed
from ..contests import choose_contest
from ..names import folded
from ..options import Options
from ..tables import outcomes
from . import doubts
from .arrays import read_lists
from .fields import (
    SCORE_FIELD,
    SIDES_FIELDS,
    Shape,
    is_two_sides,
    numbers_by_name,
    shapes_of,
    with_plain_sides,
)
from .lists import is_number
from .task import Ballots, Task, all_of

_RANKING_FIELD = re.compile(r"rank|pref|order|ballot|vote|choices$", re.IGNORECASE)
_SHOWN_FIELD = re.compile(r"display|shown|present|random|shuffl|initial", re.IGNORECASE)
_BATTLE_FIELD = re.compile(r"winner|outcome|chosen|loser|_b$|^right$|^model_?2$", re.IGNORECASE)
_CONTEST_FIELD = re.compile(r"(?:contest|office|election|poll)[ _]?(?:id|name|title)?", re.I)
_RANK_FIELDS = ("rank", "ranks")
_COUNT_FIELDS = ("#", "n", "count", "counts", "weight", "votes", "voters", "qty", "times", "num")


def read_objects(task: Task, sample: list[dict[str, Any]]) -> Election:
    if _has_nested_sides(sample[0]) or _has_votes_for_sides(sample):
        task, sample = _with_plain_sides(task), list(map(with_plain_sides, sample))
    shapes = shapes_of(sample)
    field = _ballot_field(shapes, sample, task.options)
    if field is None:
        return _read_flat(task, shapes)
    task = _of_one_contest(task, shapes)
    weight = _weight_field(shapes, task.options)
    labels = _labels_field(shapes, sample, field)
    used = [key for key in (field, labels, weight) if key]

    def ballots() -> Iterator[tuple[Any, Any]]:
        for record in all_of(task.records(used), dict):
            ballot = record.get(field)
            if labels and ballot is not None:
                ballot = _zipped(record.get(labels), ballot)
            yield ballot, record.get(weight, 1) if weight else 1

    if labels or shapes[field] == "object":
        election = _read_numbers(task, field, ballots)
    else:
        election = _read_list_field(task, field, sample, ballots)
    notes = task.notes
    notes.columns_used, notes.columns_left_out = used, [key for key in shapes if key not in used]
    notes.reproduce["columns"] = [field]
    notes.reasons.append(f"The field {quoted(field)} holds each ballot.")
    if not weight and task.options.weights is None:
        doubts.doubt_weights(task, sample)
    doubts.doubt_records(task, [key for key in notes.columns_left_out if shapes[key] == "value"])
    return election


def _has_nested_sides(record: dict[str, Any]) -> bool:
    if "winner" not in record or any(map(_RANKING_FIELD.search, record)):
        return False
    return any(map(is_two_sides, record.values())) or any(
        isinstance(value, list) if key in SIDES_FIELDS else isinstance(value, dict)
        for key, value in record.items()
        if key in SIDES_FIELDS or key.endswith("_b")
    )


def _has_votes_for_sides(sample: list[dict[str, Any]]) -> bool:
    """Whether each record lists two sides, and one field says only `left`, `right` or the like."""
    first = sample[0]
    if not any(isinstance(first.get(key), list) and len(first[key]) == 2 for key in SIDES_FIELDS):
        return False
    if any(_RANKING_FIELD.search(key) and isinstance(first[key], list) for key in first):
        return False
    for key in (key for key, value in first.items() if isinstance(value, str)):
        cells = {str(record.get(key)) for record in sample}
        signs = {outcomes.sign("", "", cell, ("model_a", "model_b")) for cell in cells if cell}
        if {1, -1} <= signs <= {1, 0, -1}:
            return True
    return False


def _with_plain_sides(task: Task) -> Task:
    return replace(task, records=lambda _: map(with_plain_sides, task.records(None)))


def _read_list_field(
    task: Task, field: str, sample: list[dict[str, Any]], ballots: Ballots
) -> Election:
    lists = [record[field] for record in sample if _is_filled_list(record.get(field))]
    scored = bool(SCORE_FIELD.search(field))
    by_position = scored or (
        field.lower() in _RANK_FIELDS and not isinstance(lists[0][0], str | list)
    )
    if by_position and not task.declared:
        raise InputError(f"{quoted(field)} holds numbers, and no field says whose they are")
    if scored:
        task = replace(task, options=replace(task.options, scores=True))
    doubts.doubt_order(task, field, lists)
    return read_lists(task, lists, ballots, ranks=by_position)


def _is_filled_list(value: object) -> bool:
    return isinstance(value, list) and bool(value)


def _of_one_contest(task: Task, shapes: dict[str, Shape]) -> Task:
    """Without the records of other contests, if a field names them."""
    keys = [key for key in shapes if shapes[key] == "value" and _CONTEST_FIELD.fullmatch(key)]
    if not keys:
        return task
    key = keys[0]
    titles = Counter(str(record.get(key)) for record in all_of(task.records([key]), dict))
    if len(titles) == titles.total() > 2:
        return task  # each record is a contest's result, and the contests are the voters
    chosen = list(titles)[choose_contest(list(titles), task.options, task.notes)]
    if others := titles.total() - titles[chosen]:
        task.notes.notice(f"Left out: {counted(others, 'record')} of other contests.")

    def records(wanted: Sequence[str] | None) -> Iterator[Any]:
        return (r for r in task.records(wanted and [*wanted, key]) if str(r.get(key)) == chosen)

    return replace(task, records=records)


def _ballot_field(
    shapes: dict[str, Shape], sample: list[dict[str, Any]], options: Options
) -> str | None:
    """The nested field that holds the ballot. None if the records are to be read as flat rows."""
    nested = _nested(shapes)
    if given := options.columns:
        wanted = [given] if isinstance(given, str) else list(given)
        named = [
            key for key in nested if len(wanted) == 1 and folded(key) == folded(str(wanted[0]))
        ]
        return named[0] if named else None
    if not nested:
        return None
    if battle := [key for key in shapes if _BATTLE_FIELD.search(key)]:
        return _ranking_under_winner(shapes, sample, battle)
    likely = [key for key in nested if _RANKING_FIELD.search(key) or SCORE_FIELD.search(key)]
    likely = [key for key in likely if not _SHOWN_FIELD.search(key)]
    # A list of objects has this shape only if each holds a name and a rank or score.
    likely = likely or [
        k for k in nested if shapes[k] == "object" and isinstance(sample[0].get(k), list)
    ]
    if len(likely) == 1:
        return likely[0]
    # Beside enough plain fields, an unfamiliar nested one is more likely a note than the ballot.
    if not likely and sum(shape == "value" for shape in shapes.values()) > 2:
        return None
    raise InputError(
        "it is not clear which field holds a ballot", rivals=_as_ballots(likely or nested)
    )


def _ranking_under_winner(
    shapes: dict[str, Shape], sample: list[dict[str, Any]], battle: list[str]
) -> str | None:
    """A winner makes no battle if it only repeats the top of a ranking of more than two."""
    for key in (key for key in shapes if shapes[key] == "list" and _RANKING_FIELD.search(key)):
        ranked = [record for record in sample if _is_filled_list(record.get(key))]
        repeats_top = all(record.get(won) == record[key][0] for record in ranked for won in battle)
        if repeats_top and any(len(record[key]) > 2 for record in ranked):
            return key
    return None


def _nested(shapes: dict[str, Shape]) -> list[str]:
    return [key for key, shape in shapes.items() if shape in ("list", "object")]


def _as_ballots(fields: list[str]) -> list[Rival]:
    return [Rival(f"{quoted(key)} as the ballot", {"columns": [key]}) for key in fields]


def _labels_field(shapes: dict[str, Shape], sample: list[dict[str, Any]], field: str) -> str | None:
    """The list of names that a list of numbers runs beside, as `models` does beside `scores`."""
    filled = [record for record in sample if _is_filled_list(record.get(field))]
    if shapes[field] != "list" or not all(
        is_number(x) or x is None for r in filled for x in r[field]
    ):
        return None
    for key in (key for key, shape in shapes.items() if shape == "list" and key != field):
        if all(_are_names(record.get(key), len(record[field])) for record in filled):
            if SCORE_FIELD.search(field) or field.lower() in _RANK_FIELDS:
                return key
            raise InputError(
                f"{quoted(field)} may give the rank of each of {quoted(key)}, or list their"
                " positions from best to worst; rename it 'ranks' for the first, or list the names"
            )
    return None


def _are_names(value: object, size: int) -> bool:
    return isinstance(value, list) and len(value) == size and all(isinstance(x, str) for x in value)


def _zipped(names: Any, numbers: Any) -> dict[str, Any]:
    if not isinstance(names, list) or not isinstance(numbers, list) or len(names) != len(numbers):
        raise InputError(
            f"a record has {quoted(numbers)} beside {quoted(names)}, which do not pair up"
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


def _read_numbers(task: Task, field: str, ballots: Ballots) -> Election:
    """Ranks or scores by name are a table with a column per candidate."""

    def numbered() -> Iterator[tuple[dict[str, Any], Any]]:
        for position, (ballot, weight) in enumerate(ballots(), 1):
            if (numbers := numbers_by_name(ballot or {})) is None:
                raise InputError(
                    f"record {position:,} has no number for each name: {quoted(ballot)}"
                )
            yield numbers, weight

    keys: dict[str, None] = {}
    for numbers, _ in numbered():
        keys |= dict.fromkeys(numbers)
        check_size(len(keys))
    first = next((ballot for ballot, _ in ballots() if ballot), None)
    scored = any(map(SCORE_FIELD.search, [field, *(first[0] if isinstance(first, list) else ())]))
    keys |= dict.fromkeys(map(str, task.declared))
    if not keys:
        raise InputError("every ballot is blank")

    def rows() -> Iterator[Sequence[object]]:
        return ([*map(numbers.get, keys), weight] for numbers, weight in numbered())

    scores = task.options.scores or (scored and task.options.format != "ranks")
    return task.columns([task.declared.get(key, key) for key in keys], rows, scores=scores)


def _read_flat(task: Task, shapes: dict[str, Shape]) -> Election:
    fields = [key for key, shape in shapes.items() if shape == "value"]
    if not task.uniform:
        # A candidate whom only late ballots rank is a field that the sample lacks.
        for record in all_of(task.records(None), dict):
            if not record.keys() <= shapes.keys():
                late = {k: shape for k, shape in shapes_of([record]).items() if k not in shapes}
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

    try:
        election = task.table(rows)
    except InputError as error:
        rivals = [*error.rivals, *_as_ballots(_nested(shapes))]
        raise InputError(error.cause, error.file, error.line, rivals=rivals) from None
    task.notes.columns_left_out += [key for key in shapes if key not in fields]
    return election
