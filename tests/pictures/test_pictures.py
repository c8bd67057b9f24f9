import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablevote import InputError, Tournament, draw, explain, qbf, rank
from stablevote.pictures.names import codes, distinct, width
from support import FOUR

HOSTILE = Tournament(FOUR.margins, ["</script><b>", 'q"\\N&amp;', "$\\x$\x1b[2J\0", "<img src=x>"])
SVG = "{http://www.w3.org/2000/svg}"


def test_names_stay_text_in_svg_and_notebooks():
    texts = [node.text for node in ElementTree.fromstring(draw(HOSTILE).svg()).iter(f"{SVG}text")]
    assert {"</script><b>", 'q"\\N&amp;'} <= set(texts)
    found = explain(HOSTILE)
    for shown in (found, found.result, rank(HOSTILE)):
        assert "&lt;/script&gt;&lt;b&gt;" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()
        assert "\x1b" not in str(shown)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_our_dot():
    picture = subprocess.check_output(["dot", "-Tsvg"], input=draw(HOSTILE).dot().encode())
    texts = [node.text for node in ElementTree.fromstring(picture).iter(f"{SVG}text")]
    assert {"</script><b>", 'q"\\N&amp;'} <= set(texts)


@pytest.mark.parametrize(
    ("ending", "start"),
    [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<svg"), ("dot", b"digraph")],
)
@pytest.mark.parametrize("size", [1, 2, 4])
def test_each_kind_of_file(tmp_path, ending, start, size):
    pytest.importorskip("matplotlib")
    draw(HOSTILE.without(*HOSTILE.candidates[size:]), tmp_path / f"x.{ending}")
    assert (tmp_path / f"x.{ending}").read_bytes().startswith(start)


def test_a_missing_extra_gives_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"pip install .*\[plot\]"):
        draw(FOUR, tmp_path / "x.png")
    with pytest.raises(InputError, match="must end in"):
        draw(FOUR, tmp_path / "x.gif")


def test_roles_and_groups_come_from_the_reduction_and_not_from_names():
    reduction = qbf.reduce(qbf.random_formula(4, 5))
    found = explain(reduction.tournament)
    picture = draw(found, reduction=reduction).svg()
    assert all(f'data-group="g{group}"' in picture for group in range(1, 13))
    assert "guard" in picture
    assert draw(reduction).svg() == picture
    assert "data-group" not in draw(found).svg()
    with pytest.raises(InputError, match="another election"):
        draw(explain(FOUR), reduction=reduction)


def test_every_winner_of_a_wide_tie_is_drawn():
    margins = np.zeros((40, 40), int)
    margins[:14, 14:], margins[14:, :14] = 1, -1
    nodes = ElementTree.fromstring(draw(margins).svg()).findall(f"{SVG}g[@class='node']")
    assert [node.findtext(f"{SVG}title") for node in nodes] == list(map(str, range(14)))


@given(
    st.lists(st.lists(st.sampled_from(["option ", "A", "Bé", "会议", " ", "#1"])).map("".join)),
    st.integers(12, 40),
)
def test_short_names_are_short_and_distinct(names, most):
    for short in (distinct(names, most), codes(names)):
        assert len(set(short)) == len(names)
        assert all(width(name) <= most for name in short)


def test_long_names_keep_what_tells_them_apart():
    start = "Proposal to renovate the clubhouse and grounds: option"
    names = [f"{start} A", f"{start} B, with a new kitchen", "Leave everything just as it is", "No"]
    assert distinct(names, 26) == [
        "Proposal…option A",
        "Proposal…option B, with a…",
        "Leave everything just as…",
        "No",
    ]
