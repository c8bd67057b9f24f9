"""One small election in every format: 3 of Ana > José = Cy, 2 of Cy > Ana, and 1 of José."""

from stablevote import Profile

TIED = Profile([["Ana", {"José", "Cy"}], ["Cy", "Ana"], ["José"]], [3, 2, 1])
STRICT = Profile([["Ana", "José", "Cy"], ["Cy", "Ana"], ["José"]], [3, 2, 1])

OVALS = ",".join(
    f'"Choice_1_1:Mayor, City:{rank}:Number of Winners 1:{name}:NON"'
    for name in ("Ana", "José", "Cy")
    for rank in (1, 2, 3)
)

# Each is the text, the format that it is detected as, and the election that it holds.
SAMPLES = {
    "preflib": (
        "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 6\n# ALTERNATIVE NAME 1: Ana\n"
        "# ALTERNATIVE NAME 2: José\n# ALTERNATIVE NAME 3: Cy\n3: 1,{2,3}\n2: 3, 1\n1: 2\n",
        "preflib",
        TIED,
    ),
    "legacy": ("3\n1,Ana \n2,José \n3,Cy \n6,6,3\n3,1,{2,3}\n2,3,1\n1,2\n", "preflib", TIED),
    "abif": (
        '{"version": "0.1"}\n=a:[Ana]\n=j:[José] # x\n=c:"Cy"\n3: a/9, j/2, c/2\n2:[Cy]>a/1 #'
        " x\n1:j\n",
        "abif",
        TIED,
    ),
    "blt": (
        '4 1 # x\n-4\n(b1) 3 1 2=3 0\n2 4 3 - 1 0\n1 2 0\n0\n"Ana"\n"José"\n"Cy"\n"Gone"\nWard 6\n',
        "blt",
        TIED,
    ),
    "cvotes": (
        "#/Candidates: Ana; José; Cy\n#/Weight Allowed: true\nx, y || Ana > José = Cy * 3\nCy"
        " > Zed > Ana ^2\nJosé\n",
        "cvotes",
        TIED,
    ),
    "debian": (
        'Tally\n "V: vote HMAC"\n  Option 1--->: Ana\n / Option 2-->: José\n |/ Option 3->: Cy\n'
        + "V: 122 \t0a\n" * 3
        + "V: 2-1 0b\nV: 2-1 0c\nV: -1- 0d\n",
        "debian",
        TIED,
    ),
    "json": (
        '{"candidates": [0, 1, 2], "rankings": [{"ranking": {"0": 1, "1": 2, "2": 2}, "count": 3},'
        ' {"ranking": {"2": 1, "0": 2}, "count": 2}, {"ranking": {"1": 1}, "count": 1}],'
        ' "cmap": {"0": "Ana", "1": "José", "2": "Cy"}}',
        "json",
        TIED,
    ),
    "typed": ('Club vote\n3: Ana > José = Cy\ncy > "Ana"\nCy>Ana\nJosé\n', "text", TIED),
    "ranks": ("Ana,José,Cy,#\n1,2,2,3\n2,,1,2\n,1,,1\n", "ranks", TIED),
    "ordinals": (
        "Ballot ID,Ward,Ana,José,Cy,Count\n7,12,1st,2.0,Second,3\n8,14,2nd"
        " choice,-,1,2\n9,12,,1,N/A,1\n",
        "ranks",
        TIED,
    ),
    "grid": (
        "Timestamp,Who? [Ana],Who? [José],Who?"
        " [Cy],Weight\n9:00,1,2,2,3\n9:01,2,,1,2\n9:02,,1,,1\n",
        "ranks",
        TIED,
    ),
    "grid of ranks": (
        "Email,Who? [1st choice],Who? [2nd choice],Who? [3rd"
        " choice],Count\na@b.c,Ana,José,Cy,3\n,Cy,Ana,,2\n,José,,,1\n",
        "choices",
        STRICT,
    ),
    "choices": (
        "Precinct,Rank 1,rank2,RANK"
        " 3,Count\nP1,Ana,José,Cy,3\nP1,Cy,skipped,Ana,2\nP2,José,OVERVOTE,Cy,1\n",
        "choices",
        STRICT,
    ),
    "untitled ranks": (
        "Cast Vote"
        " Record,Mayor,,,Count\n1,Ana,José,Cy,3\n2,Cy,Ana,undervote,2\n3,José,José,José,1\n",
        "choices",
        STRICT,
    ),
    "no header": ("Ana,José,Cy\n" * 3 + "Cy,Ana\n" * 2 + "José\n", "choices", STRICT),
    "ranking cells": (
        "ID,Name,Who?,Count\n1,Al,Ana;José;Cy;,3\n2,Bo,Cy;Ana;,2\n3,Ed,José;,1\n",
        "ranking",
        STRICT,
    ),
    "ovals": (
        f"BallotID,{OVALS},Count\n1,1,0,0,0,1,0,0,0,1,3\n2,0,1,0,0,0,0,1,0,0,2\n3,0,1,0,1,0,0,0,1,0,1\n",
        "ovals",
        STRICT,
    ),
    "margins": (",Ana,José,Cy\nAna,0,4,1\nJosé,-4,0,-1\nCy,-1,1,0\n", "margins", TIED),
    "shuffled margins": (
        "name,Ana,José,Cy\nCy,-1,1.0,-\nana,,4,1\nJosé,-4,0,-1\n",
        "margins",
        TIED,
    ),
    "edges": ("winner,loser,margin\nAna,José,4\nCy,Ana,-1\nCy,José,1\n", "edges", TIED),
    "pairwise": (
        "left,right,winner,count\nAna,José,left,5\nAna,José,right,1\nCy,Ana,Ana,1\nCy,José,tie,9\nJosé,Cy,right,1\n",
        "pairwise",
        TIED,
    ),
}
