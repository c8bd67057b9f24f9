"""BLT and ABIF as other programs write them."""

import pytest

from stablevote import InputError, Profile
from support import margins_by_name, read_text

NAMES = '"Ira"\n"Joss"\n"Kemi"\n"Chair"\n'
FIVE = Profile([["Joss", "Ira"], ["Ira", "Kemi"]], [3, 2], ["Ira", "Joss", "Kemi"])


@pytest.mark.parametrize(
    "text",
    [
        f"3 1\n/* counted /* twice */\nby hand */ 3 2 1 0 # first\n2 1 /* or 2 */ 3 0\n0\n{NAMES}",
        '3 1 3 2 1 0 2 1 3 0 0 "Ira" "Joss" "Kemi" "Chair"',
        f"3 1\n3 2\n1 0 2\n1 3 0 0\n{NAMES}",
        f"3 1\n[nick i\nj k]\n[tie 1 2 3]\n3 j i 0\n2 i k 0\n0\n{NAMES}",
        "3 1\n(a) 2 1 0\n(b) 2 1 0\n(c 1) 2 1 0\n(d) 1 3 0\n(e) 1 3 0\n0\n" + NAMES,
        "3 1\n(a) 1 2 1 0\n(b) 1 2 1 0\n(c) 1 2 1 0\n(d) 1 1 3 0\n(e) 1 1 3 0\n0\n" + NAMES,
        f"3 1\n(a) 2 2 1 0\n(b) 1 2 1 0\n(c) 2 1 3 0\n0\n{NAMES}",
        '3 1\n3 2 1 0\n2 1 3 0\n0\n"Ira" "Joss"\n"Kemi"\n"Chair"\n"Minutes"\n',
        f'3 1\n3 2 1 0\n2 1 3 0\n0\n{NAMES}"Minutes"\n"A comment"\n',
        '3 1\n3 2 1 0\n2 1 3 0\n0\n"Ira"\n"Joss\n"Kemi"\n"Chair"\n',
        "3 1\n3 2 1 0\n2 1 3 0\n0\n# ALTERNATIVE NAME 1: Ira\n# ALTERNATIVE NAME 2: Joss\n"
        "# ALTERNATIVE NAME 3: Kemi\nWard 6\n",
        "=i:[Ira] # see [1]\n=j:[Joss] # see [2]\n=k:[Kemi]\n3:j>i\n2:i>k\n",
        "i:[Ira]\nj:[Joss]\nk:[Kemi]\n3:j>i\n2:i>k\n",
        "[Ira]: i\n[Joss]: j\n[Kemi]: k\n3:j>i\n2:i>k\n",
        '{version: "0.1"}\n3:Joss>Ira\n2:Ira>Kemi\n',
        "@title: Chair\n3:Joss>Ira\n2:Ira>Kemi\n",
        "# scored\n4:\n3:Ira/2,Joss/5,Kemi\n2:Joss,Kemi/1,Ira/5\n",
    ],
)
def test_dialects_are_recognised_and_agree(text):
    assert margins_by_name(read_text(text)) == margins_by_name(FIVE)


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        ('"Ira" "Red"\n"Joss" "Blue"\n"Ward"', ("Ira Red", "Joss Blue")),
        ('"Ira ""Red"""\n"Joss # 2"\nWard', ('Ira "Red"', "Joss # 2")),
        ('"Ira "Red" Oak"\n"Joss /* B */"\n"Ward"', ('Ira "Red" Oak', "Joss /* B */")),
        ('"Ira\nOak" "Joss"\n"Ward"', ("Ira Oak", "Joss")),
    ],
)
def test_blt_names(lines, names):
    assert read_text(f"2 1\n1 1 2 0\n0\n{lines}\n").candidates == names


@pytest.mark.parametrize(
    ("overvote", "ranking", "cut_short"),
    [
        (None, (("Ira", "Joss"), ("Kemi",)), 0),
        ("tie", (("Ira", "Joss"), ("Kemi",)), 0),
        ("skip", (("Kemi",),), 0),
        ("end", (), 3),
    ],
)
def test_blt_ties_unless_told_otherwise(overvote, ranking, cut_short):
    profile = read_text(f"3 1\n3 1=2 3 0\n0\n{NAMES}", overvote=overvote)
    assert (list(profile.ballots()), profile.reading.cut_short) == ([(3, ranking)], cut_short)


@pytest.mark.parametrize("ballots", ["3 2 1\n2 1 3\n", "3 2 1\n2 1 3 0\n"])
def test_a_missing_zero_does_not_join_two_ballots(ballots):
    with pytest.raises(InputError, match=r"line 2: .*final 0"):
        read_text(f"3 1\n{ballots}0\n{NAMES}")


def test_a_one_after_every_id_may_be_a_first_choice():
    profile = read_text(f"3 1\n(a) 1 2 3 0\n(b) 1 3 0\n0\n{NAMES}")
    assert "weights" in [caveat.kind for caveat in profile.reading.caveats]


def test_a_comma_after_an_order_ties_in_abif():
    profile = read_text("3:Joss>Ira,Kemi\n", "x.abif")
    assert list(profile.ballots()) == [(3, (("Joss",), ("Ira", "Kemi")))]


def test_typed_text_is_not_taken_for_abif():
    assert read_text("3: AC/DC > Abba\n2: Abba\n").reading.format == "text"
