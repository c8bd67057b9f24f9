"""The names that the `format` option takes for a table, and that `Reading.format` gives."""

LAYOUTS = {
    "ranks": "a column per candidate, holding ranks",
    "scores": "a column per candidate, holding scores",
    "choices": "a column per rank, holding names",
    "ranking": "a whole ranking in each cell",
    "ovals": "a 0/1 column per candidate and rank",
    "long": "a row per ballot and candidate",
    "pairwise": "pairwise outcomes",
    "edges": "an edge list",
    "margins": "a margin matrix",
    "scottish": "a Scottish council's ballots",
    "votekit": "a VoteKit profile",
}
