"""Files whose usual reading is wrong, and the signs in them that show it."""

import pytest

from stablevote import Content, InputError, Profile, count
from support import margins_by_name, read_text


def doubts(election):
    return {c.kind: c.text for c in election.reading.caveats if c.kind != "unranked"}


@pytest.mark.parametrize("header,end", [("left,right,winner", "left"), ("winner,loser,margin", 1)])
def test_a_chain_of_too_many_names_is_refused(header, end):
    rows = "".join(f"m{i},m{i + 1},{end}\n" for i in range(8099))
    with pytest.raises(InputError, match="8,100 names are over the limit of 4,096"):
        read_text(f"{header}\n{rows}", "x.csv")
