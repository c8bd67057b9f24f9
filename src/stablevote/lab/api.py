"""The public functions for many elections. Each checks its arguments, and returns a generator.

The work is done as the rows are taken, and stops if the generator is closed.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable
from numbers import Integral
from pathlib import Path
from typing import Unpack, cast

from ..election import Unranked
from ..engine import Method, Solving
from ..engine.options import check_rule
from ..errors import InputError, option
from ..files import StrPath
from ..formats import Options, ReadingKeywords
from ..qbf.formula import Formula
from ..rules import Rule
from . import orders
from .batches import Batch, run_batch
from .experiment import Design, run_experiment
from .models import Model
from .rows import BatchRow, ExperimentRow, OrderRow
from .summary import Estimate, summarise
from .workers import Placement, Scheduler
from .workers.jobs import check_whole

__all__ = [
    "BatchRow",
    "Estimate",
    "ExperimentRow",
    "OrderRow",
    "batch",
    "experiment",
    "search_orders",
    "summarise",
]


def batch(
    paths: StrPath | Iterable[StrPath],
    output: StrPath | None = None,
    *,
    rule: Rule = "sv",
    time_limit: float | None = 60,
    memory_limit: int | str | None = None,
    method: Method = "auto",
    retry: bool = False,
    csv: StrPath | None = None,
    workers: int | None = None,
    scheduler: Scheduler | None = None,
    progress: Callable[[int, int], object] | None = None,
    unranked: Unranked | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Generator[BatchRow, None, None]:
    """Count files, and all files in folders. Yields a row for each, in order.

    A file that cannot be counted gets a row with "error". Nothing happens until the rows are
    taken, as by `list`.

    - `output`: saves the rows as JSON Lines. A later call then counts only what is new or changed.
    - `retry`: also redoes the undecided and failed rows, and allows larger limits.
    - `csv`: writes the rows as CSV too, after the last one.
    - `time_limit` is for each file, and `memory_limit` for all workers together.
    - `workers`: the number of local processes; by default one for each core.
    - `scheduler`: runs on Dask instead. A `distributed.Client`, an address, the path of a
      scheduler file, or "auto" for the one in Dask's configuration.
    - `progress`: called with the number of rows done, and of all rows.

    The other options are those of `count`. Notes go to the logger "stablevote".
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given:
        raise InputError("there are no paths to count")
    plan = Batch(
        [os.fspath(path) for path in given],
        Solving(rule, time_limit, method=method),
        Options.from_dict({"unranked": unranked, **reading}),
        retry,
        _path(output),
        _path(csv),
    )
    rows = run_batch(plan, Placement(workers, scheduler, memory_limit), progress)
    return cast("Generator[BatchRow, None, None]", rows)


def experiment(
    models: str | Iterable[str] = "uniform",
    candidates: int | Iterable[int] = (3, 5, 10, 20),
    voters: int | Iterable[int] = 101,
    samples: int = 100,
    *,
    output: StrPath | None = None,
    seed: int = 0,
    step_limit: int = 100_000_000,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    workers: int | None = None,
    scheduler: Scheduler | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Generator[ExperimentRow, None, None]:
    """Solve random elections under both rules. Yields a row for each, in the order of the grid.

    - `models`: "uniform", "impartial", "mallows", "urn" or "spatial", or one with its parameter,
      such as "mallows:0.5".
    - `samples`: elections for each model, number of candidates and number of voters.
    - `output`: a folder for the rows, their summary and a plot. A later call resumes it.
    - `step_limit`: work for each election and rule. With no `time_limit`, a seed gives the same
      rows on any workers.

    The other options are those of `batch`. `summarise` turns the rows into estimates.
    """
    names = ",".join([models] if isinstance(models, str) else models).split(",")
    if not isinstance(seed, Integral):
        raise InputError(f"{option('seed')} takes a whole number")
    design = Design(
        [Model.parse(name) for name in names],
        _sizes(candidates, "candidates"),
        _sizes(voters, "voters"),
        check_whole(samples, "samples"),
        int(seed),
        check_whole(step_limit, "step_limit"),
        time_limit,
    )
    placement = Placement(workers, scheduler, memory_limit)
    rows = run_experiment(design, _path(output), placement, progress)
    return cast("Generator[ExperimentRow, None, None]", rows)


def search_orders(
    formulas: int | Formula | Iterable[Formula] = 40,
    *,
    sample: int | None = None,
    indices: range | None = None,
    output: StrPath | None = None,
    rule: Rule | None = None,
    seed: int = 0,
    memory_limit: int | str | None = None,
    workers: int | None = None,
    scheduler: Scheduler | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Generator[OrderRow, None, None]:
    """Try other orders of the reduction's twelve edge groups. Yields a row for each, by index.

    - `formulas`: the suite that an order must decide, or a number of small random formulas.
    - `sample` orders are drawn at random. Or give `indices`, a range in dictionary order, where 0
      is the paper's.
    - `rule`: by default both.

    The other options are those of `batch`.
    """
    if sample is not None and indices is None:
        chosen: range | list[int] = orders.sampled(check_whole(sample, "sample"), seed)
    elif sample is None and isinstance(indices, range):
        if not indices or indices.step < 0 or indices[0] < 0 or indices[-1] >= orders.ORDERS:
            raise InputError(f"{option('indices')} must rise, from 0 to below {orders.ORDERS}")
        chosen = indices
    else:
        raise InputError(f"give either {option('sample')} or a range as {option('indices')}")
    if isinstance(formulas, int):
        suite = orders.default_suite(check_whole(formulas, "formulas"), seed)
    else:
        suite = [formulas] if isinstance(formulas, Formula) else list(formulas)
    if not suite or not all(isinstance(formula, Formula) for formula in suite):
        raise InputError(f"{option('formulas')} takes formulas, as from qbf.parse or qbf.read")
    if rule is not None:
        check_rule(rule)
    search = orders.Search(chosen, suite, [rule] if rule else ["ssv", "sv"])
    placement = Placement(workers, scheduler, memory_limit)
    rows = orders.run_orders(search, _path(output), placement, progress)
    return cast("Generator[OrderRow, None, None]", rows)


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def _sizes(given: int | Iterable[int], keyword: str) -> list[int]:
    sizes = given if isinstance(given, Iterable) else [given]
    return [check_whole(size, keyword) for size in sizes]
