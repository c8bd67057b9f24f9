"""A ranking on each line, with commas or spaces between the names."""

import pytest

from stablevote import InputError
from support import margins_by_name, read_text


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("Ada Bo Cy\nBo  Ada\nCy\n", "Ada > Bo > Cy\nBo > Ada\nCy\n"),
        ("3: Ada Bo Cy\n2: Cy Bo = Ada # late\n", "3: Ada > Bo > Cy\n2: Cy > Bo = Ada\n"),
        ('"Ada Oak" Bo\nBo "Ada Oak"\nBo\n', "Ada Oak > Bo\nBo > Ada Oak\nBo\n"),
        ("3: A B C\n2: A C\n1: B C\n", "3: A > B > C\n2: A > C\n1: B > C\n"),
        ("Ada Oak -> Bo\nBo → Ada Oak → Cy\n", "Ada Oak > Bo\nBo > Ada Oak > Cy\n"),
        ('3: a ≻ b ~ c\n2: "b→c" ≻ a\n', '3: a > b = c\n2: "b→c" > a\n'),
        ("Up → Down > Left\nLeft\n", '"Up → Down" > Left\nLeft\n'),
        ("2: 1 2 3\n1: 3 1\n", "2: 1 > 2 > 3\n1: 3 > 1\n"),
        ("3: Ada Oak, Bo\n2: Bo, Ada Oak\n", "3: Ada Oak > Bo\n2: Bo > Ada Oak\n"),
        ("Ada, Bo, Cy\nBo, Ada\nCy, Bo, Ada\n", "Ada > Bo > Cy\nBo > Ada\nCy > Bo > Ada\n"),
        ("3: Ada Oak\n2: Bo Oak\n1: Ada Elm\n", '3: "Ada Oak"\n2: "Bo Oak"\n1: "Ada Elm"\n'),
        ("3: John Paul\n2: Paul Smith\n", '3: "John Paul"\n2: "Paul Smith"\n'),
    ],
)
def test_separators(text, meaning):
    assert margins_by_name(read_text(text)) == margins_by_name(read_text(meaning))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Ada Oak Bo Elm\nBo Elm Ada Oak\nAda Oak\n", "'Ada' is always followed by 'Oak'"),
        ("Ada - Bo - Cy\nBo - Ada\n", "not '-'"),
        ("Ada Bo Cy x3\nBo Ada Cy x2\n", "ends in a count"),
        ("5:ABC\n4:BCA\n3:CAB\n", "whole rankings"),
        ("3 Ada Bo Cy\n2 Bo Ada Cy\n", "starts with a number"),
    ],
)
def test_spaces_that_could_mean_something_else(text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text)


@pytest.mark.parametrize(
    "line", ["A>B>" * 9000 + "C", "A B " * 9000, "A > " + "b" * 10_001], ids=len
)
def test_a_ballot_or_a_name_that_never_ends(line):
    with pytest.raises(InputError, match=r"line 1: .*over the limit"):
        read_text(line + "\nB A\n")


def test_one_name_of_two_words_among_spaces_is_a_doubt():
    (caveat,) = read_text(
        "Ada Oak Bo Cy\nBo Cy Ada Oak\nCy Ada Oak Bo\nBo Ada Oak Cy\nAda Oak\n"
    ).reading.caveats
    assert "'Ada' is always followed by 'Oak'" in caveat.text
