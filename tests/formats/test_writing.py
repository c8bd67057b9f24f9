import csv
import re
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from samples import STRICT, TIED
from stablevote import InputError, Profile, read, write
from stablevote.files import write_atomically
from stablevote.formats.names import tidy
from stablevote.formats.writer import render
from support import FOUR, margins_by_name, profiles, read_text, tournaments

AWKWARD = [
    *(
        "=SUM(A1)",
        "'=x",
        "-1",
        "@a",
        "#",
        "Count",
        "ID",
        "Rank 1",
        "Rank 2",
        "Q [a]",
        "Q [b]",
        "winner",
    ),
    *(
        "loser",
        "1",
        "2",
        "0",
        "a",
        "A",
        'say "hi"',
        '"x"',
        "a,b",
        "a;b",
        "a: b",
        "A > B",
        "x # y",
        "[x]",
    ),
    *("No opinion", "n", "Total", "a|b", "3: x", "{x}", "Ward", "margin", "é", "名前"),
]
NAMES = st.lists(
    st.sampled_from(AWKWARD)
    | st.text(st.characters(codec="utf-8", exclude_characters="\0\x1a"), max_size=6)
    .map(tidy)
    .filter(bool),
    min_size=1,
    max_size=5,
    unique=True,
)


@pytest.mark.parametrize("kind", ["toi", "toc", "abif", "blt", "csv", "margins"])
@given(profile=profiles(NAMES, unranked=["last"]))
def test_what_we_write_reads_back_the_same(kind, profile):
    assume(kind != "toi" or any(ranks for _, ranks in profile.ballots()))
    lines, notices = render(profile, Path("x"), kind)
    back = read_text("".join(lines))
    assert list(margins_by_name(back).values()) == list(margins_by_name(profile).values())
    forbidden = {"abif": "]", "blt": '"'}.get(kind)
    if forbidden and forbidden in "".join(profile.candidates):
        assert forbidden not in "".join(back.candidates)
        assert "cannot hold" in " ".join(notices)
        return
    assert back.candidates == profile.candidates
    if kind not in ("toc", "margins"):
        kept = [(weight, ranks) for weight, ranks in profile.ballots() if ranks or kind != "toi"]
        assert sorted(back.ballots()) == sorted(kept)


@given(
    profiles(st.just(list("abcd")), st.sampled_from([1, 0.5, 2.125, 10**20]), ["last"]),
    st.sampled_from(["abif", "blt", "csv"]),
)
def test_weights_read_back_exactly(profile, kind):
    lines, notices = render(profile, Path("x"), kind)
    said = re.search(r"multiplied by (\d+)", " ".join(notices))
    back = sorted(read_text("".join(lines)).ballots())
    factor = int(said[1]) if said else 1
    assert back == sorted((weight * factor, ranks) for weight, ranks in profile.ballots())
    assert factor == 1 if kind == "csv" else all(weight % 1 == 0 for weight, _ in back)


@given(tournaments())
def test_margins_read_back(tournament):
    back = read_text("".join(render(tournament, Path("x.csv"), None)[0]))
    assert back.margins.tolist() == tournament.margins.tolist()


@pytest.mark.parametrize(
    ("election", "name", "said"),
    [
        (TIED.with_unranked("ignore"), "x.abif", "--unranked ignore"),
        (TIED, "x.toc", "tied for last"),
        (FOUR, "x.soc", "doubled"),
        (Profile([["a", "b"]], [0.5]), "x.soc", "multiplied by 2"),
        (Profile([["a\nb", "c"]]), "x.blt", "line breaks"),
        (Profile([['Ana "A" Oak', "c"]]), "x.blt", "Ana 'A' Oak"),
        (Profile([["Ana [Red]", "c"]]), "x.abif", "'Ana (Red)'"),
        (Profile([["llama:8b", "c"]]), "x.abif", "pref_voting rejects"),
        (Profile([["a", "b"], []]), "x.soc", "1 ballot went unwritten"),
    ],
)
def test_losses_are_reported(tmp_path, election, name, said):
    assert said in " ".join(write(election, tmp_path / name))


@pytest.mark.parametrize(
    ("election", "name"),
    [(TIED, "x.soi"), (STRICT.with_unranked("ignore"), "x.toc"), (TIED, "x.doc")],
)
def test_a_refusal_leaves_the_old_file(saved, election, name):
    path = saved("old", name)
    with pytest.raises(InputError):
        write(election, path)
    assert path.read_text() == "old"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved):
    def parts():
        yield "new"
        raise KeyboardInterrupt

    path = saved("old")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, parts())
    assert [p.read_text() for p in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("kind", ["csv", "margins"])
def test_a_formula_stays_text(tmp_path, kind):
    write(Profile([["=SUM(A1)", "+b"]]), tmp_path / "x.csv", kind)
    cells = [
        cell for row in csv.reader((tmp_path / "x.csv").read_text().splitlines()) for cell in row
    ]
    assert not any(cell.startswith(("=", "+")) for cell in cells)
    assert read(tmp_path / "x.csv").candidates == ("=SUM(A1)", "+b")


@pytest.mark.parametrize("name", ["x.toi", "x.toc", "x.abif", "x.csv"])
def test_other_packages_read_what_we_write(tmp_path, name):
    readers = pytest.importorskip("pref_voting.io.readers")
    path = str(tmp_path / name)
    write(TIED, path)
    theirs = readers.read(path, {"toi": "preflib", "toc": "preflib"}.get(name[2:], name[2:]))
    theirs.use_extended_strict_preference()
    found = [[theirs.margin(a, b) for b in theirs.candidates] for a in theirs.candidates]
    assert found == TIED.tournament().margins.tolist()


def test_preflibtools_finds_our_files_sound(tmp_path):
    instances = pytest.importorskip("preflibtools.instances")
    sanity = pytest.importorskip("preflibtools.instances.sanity")
    for election, name in ((TIED, "x.toi"), (TIED, "x.toc"), (STRICT, "x.soi"), (FOUR, "x.soc")):
        write(election, tmp_path / name)
        instance = instances.OrdinalInstance(str(tmp_path / name))
        assert sanity.metadata(instance) + sanity.orders(instance) == []


@pytest.mark.parametrize(
    ("election", "name", "kind"),
    [
        (TIED, "x.toc", "imbued"),
        (TIED, "x.toi", "induced"),
        (Profile([["a", "b"], []]), "x.toc", "imbued"),
        (Profile([["a", "b"], []]), "x.soc", "induced"),
        (FOUR, "x.soc", "synthetic"),
    ],
)
def test_preflibs_modification_type(election, name, kind):
    assert f"# MODIFICATION TYPE: {kind}\n" in render(election, Path(name), None)[0]


@pytest.mark.parametrize("name", ["x.toi", "x.toc", "x.abif"])
def test_pref_voting_reads_fractions_blanks_and_brackets(tmp_path, name):
    readers = pytest.importorskip("pref_voting.io.readers")
    profile = Profile([["[a]", "b"], ["b", ["c", "[a]"]], ["c"], []], [1.5, 0.25, 1, 2])
    path = str(tmp_path / name)
    write(profile, path)
    theirs = readers.read(path, "abif" if name == "x.abif" else "preflib")
    theirs.use_extended_strict_preference()
    found = [[theirs.margin(a, b) for b in theirs.candidates] for a in theirs.candidates]
    assert found == (4 * profile.tournament().margins).tolist()
