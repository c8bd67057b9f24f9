import hashlib
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from stablevote import InputError, Tournament, draw, explain, qbf, rank, read, report
from stablevote.version import __version__
from support import EXAMPLES, FOUR, few_voters, uniform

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


def test_a_formulas_tournament_shows_roles_and_groups():
    picture = draw(qbf.reduce(qbf.random_formula(4, 5)).tournament).svg()
    assert all(f'data-group="g{group}"' in picture for group in range(1, 13))
    assert "guard" in picture
    assert "data-group" not in draw(FOUR).svg()


def test_an_undecided_election_has_a_page(tmp_path):
    report(explain(uniform(90, 1), time_limit=0.1), tmp_path / "x.html")
    assert "<h1>Undecided</h1>" in (tmp_path / "x.html").read_text()


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens an election's report. Any console message, error or request fails the test."""
    events, url = [], (tmp_path / "x.html").as_uri()

    def open_report(election, **options):
        report(election, tmp_path / "x.html")
        page = browser.new_page(**options)
        for event in ("console", "pageerror"):
            page.on(event, lambda found: events.append(found))
        page.on("request", lambda request: request.url == url or events.append(request.url))
        page.goto(url)
        return page

    yield open_report
    assert events == []


def test_the_stepper_by_keyboard(opened):
    page = opened(FOUR)

    def state():
        count = page.locator(".player .node:not(.gone)").count()
        return (
            count,
            page.locator(".player .edge:not(.gone) line").count(),
            page.inner_text(".caption"),
        )

    assert state() == (4, 6, "Step 1 of 3. d leaves: a beats d by 3.")
    for _ in range(4):  # the table, Back, the slider, Next
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert state() == (3, 3, "Step 2 of 3. c leaves: a loses to c by 4.")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("End")
    assert state() == (1, 0, "Only a is left.")
    page.click("text=Back")
    assert state()[:2] == (2, 1)


def test_a_broken_cycle_becomes_a_defeat(opened):
    page = opened(read(EXAMPLES / "club.txt"))
    assert page.locator(".hardened").count() == 0
    page.click("text=Next")
    assert "Ben beats Dev" in page.locator(".hardened").first.text_content()


def test_names_stay_text_in_the_page(opened):
    page = opened(HOSTILE)
    page.click("text=Next")
    assert page.inner_text("h1") == "</script><b> wins"
    assert "</script><b>" in page.inner_text(".caption")
    assert page.locator("b, img").count() == 0


def test_the_content_shows_without_javascript(opened):
    path = EXAMPLES / "club.txt"
    page = opened(read(path), java_script_enabled=False)
    text = page.inner_text("body")
    assert all(
        part in text for part in ("Ana wins", "Chloe leaves", "Ben loses to Ana", __version__)
    )
    assert hashlib.sha256(path.read_bytes()).hexdigest() in text
    assert not page.is_visible("button")


@pytest.mark.parametrize("size", [4, 15, 200])
def test_each_size_fits_a_phone(opened, size):
    page = opened(few_voters(size, 4, 1, spread=12 / size), viewport={"width": 360, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("figure").first.locator(".node").count() == (size if size < 20 else 10)
    assert page.evaluate("document.documentElement.scrollHeight") < 12000
