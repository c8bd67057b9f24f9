"""One election as many programs export it, each with the columns that it adds."""

import csv
import io
import json

from stablevote import Profile

NAMES = ["Ana Ruiz", "Ben", "Cy", "Dee"]
A, B, C, D = NAMES
ORDERS = [
    *([A, B, C, D], [B, A, D, C], [C, A, B, D], [A, C, D, B], [D, B, A, C], [A, B, D, C]),
    *([B, C, A, D], [C, D, A, B], [A, D, B, C], [B, A, C, D], [D, A, C, B], [A, C, B, D]),
]
ELECTION = Profile(ORDERS)
PLACES = range(1, 5)
OVALS = [(name, place) for place in PLACES for name in NAMES]
ORDINALS = ["1st", "2nd", "3rd", "4th"]


def table(*header, row, delimiter=","):
    """`row` makes the cells of a ballot from its number and its order."""
    return rows_as_text([*header, *(row(i, order) for i, order in enumerate(ORDERS))], delimiter)


def long_table(header, row):
    """`row` makes the cells from a ballot's number, a place and a name."""
    entries = [(i, p, name) for i, order in enumerate(ORDERS) for p, name in enumerate(order, 1)]
    return rows_as_text([header, *(row(*entry) for entry in entries)])


def rows_as_text(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def ranks(order):
    return [order.index(name) + 1 for name in NAMES]


def ovals(order):
    return [int(order[place - 1] == name) for name, place in OVALS]


def likert(i, items):
    return [(i * (j + 2) + j * j) % 4 + 2 for j in range(items)]


def time(i):
    return f"2026-03-02 09:{i:02}:00"


def qualtrics(import_ids):
    ask = "Please order the nominees - drag to sort"
    columns = [
        *(("StartDate", "Start Date"), ("Status", "Response Type"), ("Progress", "Progress")),
        *(("Duration (in seconds)", "Duration (in seconds)"), ("ResponseId", "Response ID")),
        ("Q1", "Which year are you in?"),
        *((f"Q2_{i}", f"How far do you agree? - Statement {i}") for i in range(1, 6)),
        *((f"Q3_{i}", f"{ask} - {name}") for i, name in zip((1, 4, 5, 7), NAMES, strict=True)),
        ("Q3_7_TEXT", f"{ask} - Dee - Text"),
        *((f"Q3_DO_{i}", f"{ask} - Display Order - {name}") for i, name in enumerate(NAMES, 1)),
        *((f"Q4_{i}", f"Tick all that apply - Box {i}") for i in range(1, 4)),
    ]
    header = [list(row) for row in zip(*columns, strict=True)]
    if import_ids:
        header.append([json.dumps({"ImportId": code}) for code in header[0]])
    return table(
        *header,
        row=lambda i, order: [
            *(time(i), 0, 100, 40 + 7 * i, f"R_{i}xk", i % 4 + 1, *likert(i, 5), *ranks(order), ""),
            *(*ranks(ORDERS[-i]), 1, "1"[: i % 2], "1"[: i % 3]),
        ],
    )


def votekit(first, declared, header, row):
    settings = [["Max Ranking Length"], [4], ["Includes Voter Set"], [True], ["="] * 10]
    return table(first, ["Candidates"], declared, *settings, header, row=row)


def label(name):
    return f"{{'{NAMES.index(name)}'}}"


RANKING_TITLES = [f"Ranking_{place}" for place in PLACES]
CONTEST = "Mayor (Number of positions=1, Number of ranks=4)"

# Each is the format that it is read as, and the text.
EXPORTS = {
    "Dominion": (
        "ovals",
        table(
            ["General", "5.10.50.85"],
            ["", "", "", "", *["Measure A (Vote For=1)"] * 2, *[CONTEST] * 16],
            ["", "", "", "", "Yes", "No", *(f"{name}({place})" for name, place in OVALS)],
            ["CvrNumber", "TabulatorNum", "RecordId", "ImprintedId", *[""] * 18],
            row=lambda i, order: [f'="{i}"', 7, i % 5, f'="7-1-{i}"', 1, 0, *ovals(order)],
        )
        + "99,7,1,7-2-1,0,1"
        + "," * 16,
    ),
    "Clear Ballot": (
        "ovals",
        table(
            [
                *("RowNumber", "BoxID", "Status", "Remade"),
                *(f"Choice_9_1:Judge:1:Vote For 1:{name}:NON" for name in ("Eve", "Flo")),
                *(f"Choice_1_1:Mayor:{place}:Vote For 1:{name}:NON" for name, place in OVALS),
            ],
            row=lambda i, order: [i, "B-1", 1, 2, 1, 0, *ovals(order)],
        ),
    ),
    "ES&S": (
        "choices",
        table(
            ["Cast Vote Record", "Precinct", "Ballot Style", "Sheriff", "Council (Vote for 2)", ""]
            + [f"Mayor {place} Choice ({50 + i})" for i, place in enumerate(ORDINALS)],
            row=lambda i, order: [
                *(i + 1, 7, 12, ("Gus", "Hal")[i % 2], ("Ida", "Jo", "Ida")[i % 3], "Kim"),
                *(f"{name} ({100 * place + len(name)})" for place, name in enumerate(order[:2])),
                *order[2:],
            ],
        ),
    ),
    "RCTab": (
        "choices",
        table(
            ["Source Filepath", "CVR Provider", "Contest Id", "Batch Id", "Record Id"]
            + [f"Rank {place}" for place in range(1, 6)],
            row=lambda i, order: ["../a", "cdf", "", i // 4, i % 4, *order, "undervote"],
        ),
    ),
    "RCTab's plain CSV": (
        "ranks",
        table(["", *NAMES], row=lambda i, order: [f"R_3Q{i}x", *ranks(order)]),
    ),
    "Scottish": (
        "scottish",
        table([4, 2, ""], row=lambda i, order: [1, *(NAMES.index(n) + 1 for n in order), ""])
        + "".join(f'"Candidate {i}","{name}","Party (P)",\n' for i, name in enumerate(NAMES, 1))
        + '\n"Harbour Ward",',
    ),
    "VoteKit 2": (
        "ranking",
        table(
            ["weight", "ranking", "scores"],
            row=lambda i, order: [1.0, tuple({name} for name in order), "()"],
        ),
    ),
    "VoteKit's frame": (
        "choices",
        table(
            ["Ballot Index", *RANKING_TITLES, "Ranking_5", "Voter Set", "Weight"],
            row=lambda i, order: [i, *(frozenset({n}) for n in [*order, "~"]), set(), 1.0],
        ),
    ),
    "VoteKit 3.2": (
        "votekit",
        votekit(
            ["VoteKit PreferenceProfile"],
            [f"({name}:{i})" for i, name in enumerate(NAMES)],
            ["&", *RANKING_TITLES, "&", "Weight", "&", "Voter Set"],
            lambda i, order: ["&", *map(label, order), "&", "2/2", "&", "Eve", "Flo"],
        ),
    ),
    "VoteKit's scores": (
        "votekit",
        votekit(
            ["VoteKit ScoreProfile", "v2"],
            [f"({name}:str:{i})" for i, name in enumerate(NAMES)],
            [0, 1, 2, 3, "&", "Weight", "&"],
            lambda i, order: [*(3.0 - rank or "" for rank in ranks(order)), "&", 1.0, "&"],
        ),
    ),
    "Qualtrics": ("ranks", qualtrics(import_ids=True)),
    "Qualtrics, two rows": ("ranks", qualtrics(import_ids=False)),
    "Qualtrics, legacy": (
        "ranks",
        table(
            ["V1", "V8", "V10", *(f"Q1_{place}" for place in PLACES)],
            ["ResponseID", "StartDate", "Finished", *(f"Order these-{name}" for name in NAMES)],
            row=lambda i, order: [f"R_{i}", time(i), 1, *ranks(order)],
        ),
    ),
    "Qualtrics, grouped": (
        "ranks",
        table(
            ["StartDate", *(f"Q1_0_{place}_RANK" for place in PLACES)],
            ["Start Date", *(f"Pick - Ranks - Liked - {name} - Rank" for name in NAMES)],
            row=lambda i, order: [time(i), *ranks(order)],
        ),
    ),
    "SurveyMonkey": (
        "ranks",
        table(
            [
                *("Respondent ID", "Collector ID", "Start Date", "Custom Data 1", "Your age"),
                *("Rate us", "", "", "Who should chair?", "", "", "", "Anything else?"),
            ],
            ["", "", "", "", "Response", "Food", "Room", "Talks", *NAMES, "Open-Ended Response"],
            row=lambda i, order: [
                *(11400 + i, 27, time(i), "", i % 3 + 1, *likert(i, 3), *ranks(order), ""),
            ],
        ),
    ),
    "SurveyMonkey, a menu per rank": (
        "choices",
        table(
            ["Respondent ID", "Who should chair?", "", "", ""],
            ["", *(f"{place} choice" for place in ORDINALS)],
            row=lambda i, order: [11400 + i, *order],
        ),
    ),
    "LimeSurvey": (
        "choices",
        table(
            ["Antwort ID", "Letzte Seite", "Zufallsgeneratorstartwert"]
            + [f"Wen möchten Sie? [Rang {place}]" for place in PLACES],
            row=lambda i, order: [i + 1, 1, 1839201 + 7919 * (i * i % 17), *order],
            delimiter=";",
        ),
    ),
    "BetterVoting": (
        "ranks",
        table(
            [
                *("ballot_id", "precinct", *(f"Chair!!{name}" for name in NAMES)),
                *("overvote_rank", "has_duplicate_rank", "Dues!!Yes", "Dues!!No"),
            ],
            row=lambda i, order: [f"b-{i}", "", *ranks(order), "", "FALSE", i % 2, 1 - i % 2],
        ),
    ),
    "Google Forms, with remarks on the ranks": (
        "choices",
        table(
            [
                *("Timestamp", "Email Address", "First choice (your favourite)", "Second choice"),
                *("Your third choice", "4th choice, if any", "Which days suit you?"),
            ],
            row=lambda i, order: [
                *(time(i), f"v{i}@example.org", *order),
                ("Mon, Tue", "Tue, Wed", "Mon, Tue, Wed", "Mon")[i % 4],
            ],
        ),
    ),
    "Google Forms, with labels": (
        "ranks",
        table(
            ["Timestamp", *(f"Rank the top 4 best ideas [{name}]" for name in NAMES)],
            row=lambda i, order: [
                time(i),
                *(("1 (best)", "2", "3", "4 (worst)")[rank - 1] for rank in ranks(order)),
            ],
        ),
    ),
    "Google Forms, 4 is best": (
        "scores",
        table(
            [f"Order them, with 1 being the least liked [{name}]" for name in NAMES],
            row=lambda i, order: [5 - rank for rank in ranks(order)],
        ),
    ),
    "ranks spelt out in German": (
        "ranks",
        table(
            NAMES,
            row=lambda i, order: [
                ("Erste Wahl", "Zweite Wahl", "Dritte Wahl", "Vierte Wahl")[rank - 1]
                for rank in ranks(order)
            ],
        ),
    ),
    "titles spelt out in French, out of order": (
        "choices",
        table(
            ["Deuxième choix", "Premier choix", "Troisième choix", "Quatrième choix"],
            row=lambda i, order: [order[1], order[0], *order[2:]],
        ),
    ),
    "Microsoft Forms, beside tick boxes": (
        "ranking",
        table(
            ["ID", "Email", "Days", "Chair"],
            row=lambda i, order: [
                *(i + 1, "anonymous", ("Mon;Tue;", "Tue;Wed;", "Mon;Wed;")[i % 3]),
                "".join(f"{name};" for name in order),
            ],
        ),
    ),
    "Typeform": (
        "ranking",
        table(
            ["#", "Rank these", "Submit Date (UTC)", "Network ID"],
            row=lambda i, order: [f"k{i}q9z", ",".join(order), time(i), "ab12"],
        ),
    ),
    "a list in JSON": (
        "ranking",
        table(["voter", "ballot"], row=lambda i, order: [i, json.dumps(order)]),
    ),
    "a list on several lines": (
        "ranking",
        table(["voter", "ballot"], row=lambda i, order: [i, "\n".join(order)]),
    ),
    "pandas, with its index": (
        "ranks",
        table(["", *NAMES], row=lambda i, order: [i, *map(float, ranks(order))]),
    ),
    "R, with NA": (
        "choices",
        table(
            ["", *(f"rank{place}" for place in range(1, 7))],
            row=lambda i, order: [i + 1, *order, "NA", "NA"],
        ),
    ),
    "totals below": (
        "ranks",
        table(["Who", *NAMES], row=lambda i, order: [f"P{i}", *ranks(order)])
        + ",".join(["Razem", *(str(sum(r)) for r in zip(*map(ranks, ORDERS), strict=True))]),
    ),
    "no header, and times": ("choices", table(row=lambda i, order: [time(i), *order])),
    "a preference schedule": (
        "choices",
        rows_as_text(
            [
                ["Number of voters", *[1] * len(ORDERS)],
                *([f"{ORDINALS[p]} choice", *(order[p] for order in ORDERS)] for p in range(4)),
            ]
        ),
    ),
    "judges' placings": (
        "ranks",
        rows_as_text(
            [
                ["Start no.", "Skater", "Club", *(f"J{i}" for i in range(12)), "Place"],
                *(
                    [n + 1, name, "North", *(order.index(name) + 1 for order in ORDERS), n + 1]
                    for n, name in enumerate(NAMES)
                ),
            ]
        ),
    ),
    "ranked.vote": (
        "long",
        long_table(["ballot_id", "rank", "choice"], lambda i, place, name: [i, place, name]),
    ),
    "long scores": (
        "long",
        long_table(["dataset", "model", "accuracy"], lambda i, p, name: [f"d{i}", name, 1 - p / 9]),
    ),
    "races of several seasons": (
        "long",
        long_table(
            ["season", "round", "grid", "position", "driver", "team", "points"],
            lambda i, p, name: [
                *(2020 + i // 4, i % 4 + 1, ORDERS[-i].index(name) + 1, p, name),
                *("Red" if name in (A, B) else "Blue", 10 - 2 * p),
            ],
        ),
    ),
}
