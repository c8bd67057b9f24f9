"""One small reader for each kind of layout. A reader applies a layout, and guesses nothing."""

from __future__ import annotations

from collections.abc import Callable

from ....election import Election
from ..layout import Kind
from ..table import Table
from . import choices, long, matrix, pairs, ranks, scottish, votekit

_READERS: dict[tuple[Kind, bool], Callable[[Table], Election]] = {
    ("ranks", False): ranks.read_columns,
    ("ranks", True): ranks.read_rows,
    ("choices", False): choices.read_columns,
    ("choices", True): choices.read_rows,
    ("ovals", False): choices.read_ovals,
    ("ranking", False): choices.read_rankings,
    ("long", False): long.read,
    ("pairwise", False): pairs.read_outcomes,
    ("edges", False): pairs.read_edges,
    ("margins", False): matrix.read,
    ("scottish", False): scottish.read,
    ("votekit", False): votekit.read,
}


def read(table: Table) -> Election:
    table.layout.check()
    return _READERS[table.layout.kind, table.layout.transposed](table)
