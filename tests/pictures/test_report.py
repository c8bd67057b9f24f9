"""The report, read as text and opened in Chromium."""

import hashlib
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from browsing import chromium, serious_violations
from stablevote import (
    Caveat,
    InputError,
    Profile,
    Report,
    Tournament,
    explain,
    qbf,
    read,
    report,
    stability,
)
from stablevote.version import __version__
from support import EXAMPLES, FOUR, RULES, few_voters, read_text, tournaments, uniform

CLUB = EXAMPLES / "club.txt"
PHONE = {"width": 320, "height": 640}
HOSTILE = Tournament(FOUR.margins, ["</script><b>", 'q"\\N&amp;', "{{x}}\x1b[2J", "<img src=x>"])
PROPOSALS = [f"Proposal to renovate the clubhouse and grounds: option {x}" for x in "ABCD"]
FALSE_FORMULA = "exists y forall x: (x | y) & (~x | ~y)"


def body(subject, **options):
    return Report(explain(subject), **options).html().partition("<body>")[2]


def ring(size):
    """One long cycle: each beats the next, and all other pairs tie."""
    return Tournament.from_edges([(i, (i + 1) % size, 2) for i in range(size)])


def with_everything():
    found = explain(ballots := read(CLUB))
    caveats = (Caveat("a", "Dev would win.", True), Caveat("b", "Cloe may be Chloe.", False))
    found = replace(found, result=replace(found.result, caveats=caveats))
    return Report(found, "The <b>annual</b> vote", stability=stability(ballots, samples=200))


def of_formula(text, *without):
    reduction = qbf.reduce(qbf.parse(text))
    return Report(explain(reduction.tournament, without=without), reduction=reduction)


PAGES = {
    "everything": with_everything,
    "condorcet": lambda: Report(explain(Profile([range(15), range(14, -1, -1)], [17, 11]))),
    "60": lambda: Report(explain(few_voters(60, 4, 1, spread=0.2))),
    "200": lambda: Report(explain(few_voters(200, 4, 1, spread=0.06))),
    "tie": lambda: Report(explain(read_text("2: Ana > Ben > Cy\n2: Ben > Ana > Cy"))),
    "ring": lambda: Report(explain(ring(6))),
    "undecided": lambda: Report(explain(uniform(90, 1), "ssv", time_limit=0.1)),
    "formula": lambda: of_formula(FALSE_FORMULA),
    "long names": lambda: Report(explain(Tournament(FOUR.margins * 1234567, PROPOSALS))),
}


def test_the_opening_comes_in_order():
    page = with_everything().html().partition("<body>")[2]
    parts = ["The &lt;b&gt;annual", "Ana wins", "Dev would win.", "<h2>Ranking", "Cloe may be"]
    assert sorted(parts, key=page.index) == parts


@settings(max_examples=60)
@given(tournaments(), st.sampled_from(RULES))
def test_any_election_has_a_page_with_a_full_ranking(tournament, rule):
    found = explain(tournament, rule, ranked=True)
    page = Report(found).html()
    in_order = [str(candidate) for place in found.ranking.places for candidate in place]
    if len(in_order) > 1:
        assert re.findall(r'<span class="name">(\d+)', page) == in_order
        assert re.findall(r'<th scope="row"[^>]*><span>(\d+)', page) == in_order
    assert ("<h2>The cycle" in page) == any(loss.path for loss in found.losses)
    assert not re.search(r"\s(style|on\w+)=", page)


def test_a_condorcet_winner_gets_bars_and_no_graph():
    page = PAGES["condorcet"]().html()
    assert page.count('<rect class="own" width="60.71%"') == 14
    assert page.count("<strong>17 to 11</strong>") == 14
    assert "<figure" not in page


def test_an_undecided_page_compares_all_who_can_win_with_everyone():
    found = explain(uniform(90, 1), "ssv", time_limit=0.1)
    page, possible = Report(found).html(), list(map(str, found.result.strongest_first))
    assert re.findall(r'<span class="name">(\d+)', page) == possible
    assert re.findall(r'<th scope="col" class="leads"><span>(\d+)', page) == possible
    assert page.count('<th scope="row"') == 90
    assert "<h2>Ranking" not in page


def test_a_formula_shows_its_truth_and_play():
    page = of_formula(FALSE_FORMULA).html()
    parts = ("The formula is false.", "∃y ∀x", "y = true", "x = true", "Clause L2 fails")
    assert all(part in page for part in parts)
    assert "The formula is true." in of_formula("forall x exists y: (x | y) & (~x | ~y)").html()
    assert "formula" not in body(qbf.reduce(qbf.parse(FALSE_FORMULA)).tournament)


def test_part_of_a_formulas_election_gives_no_truth():
    page = of_formula(FALSE_FORMULA, "L2").html()
    assert "Counted without L2." in page
    assert "does not decide the formula" in page
    assert "The formula is" not in page


def test_the_command(cli, tmp_path):
    path = tmp_path / "x.html"
    assert cli("report", CLUB, "-o", path, "--title", "AGM", "--stability").exit_code == 0
    assert all(part in path.read_text() for part in (">AGM</h1>", "How firm is the winner?"))
    assert cli("report", EXAMPLES / "xor.qdimacs", "-o", path).exit_code == 0
    assert "The formula is true." in path.read_text()
    refused = cli("report", EXAMPLES / "xor.qdimacs", "-o", path, "--stability")
    assert (refused.exit_code, "needs ballots or battles" in refused.stderr) == (2, True)


def test_a_pdf_is_refused(cli, tmp_path):
    refused = cli("report", CLUB, "-o", tmp_path / "x.PDF")
    assert (refused.exit_code, "print it" in refused.stderr) == (2, True)
    with pytest.raises(InputError, match="web page"):
        report(FOUR, tmp_path / "x.pdf")
    assert not list(tmp_path.iterdir())


def test_the_stability_of_another_election_is_refused():
    with pytest.raises(InputError, match="another election"):
        Report(explain(FOUR), stability=stability(read(CLUB), samples=10))


@pytest.fixture(scope="module")
def browser():
    with chromium() as found:
        yield found


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report. Any console message, error or request fails the test."""
    events, pages, url = [], [], (tmp_path / "x.html").as_uri()

    def open_report(shown, **options):
        shown.save(tmp_path / "x.html")
        pages.append(page := browser.new_page(**options))
        for event in ("console", "pageerror"):
            page.on(event, lambda found: events.append(found))
        page.on("request", lambda request: request.url == url or events.append(request.url))
        page.goto(url)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert events == []


def test_the_stepper_by_keyboard(opened):
    page = opened(Report(explain(FOUR)))

    def state():
        return (
            page.locator(".player .wide .node:not(.gone)").count(),
            page.locator(".player .wide .edge:not(.gone) line").count(),
            page.inner_text(".caption"),
        )

    assert state() == (4, 6, "Step 1 of 3. Leave out d. a beats d by 3.")
    for _ in range(4):  # the table, Back, the slider, Next
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert state()[:2] == (3, 3)
    assert state()[2].startswith("Step 2 of 3. Leave out c.")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("End")
    assert state() == (1, 0, "Only a is left.")
    page.click("text=Back")
    assert state()[:2] == (2, 1)


def test_a_broken_cycle_becomes_a_defeat(opened):
    page = opened(Report(explain(read(CLUB))))
    assert page.locator(".hardened").count() == 0
    page.click("text=Next")
    assert "Ben beats Dev" in page.locator(".hardened").first.text_content()


def test_names_stay_text(opened):
    page = opened(Report(explain(HOSTILE), "<img src=x>"))
    page.click("text=Next")
    assert page.inner_text("h1") == "<img src=x>"
    assert page.inner_text(".verdict") == "</script><b> wins"
    assert "</script><b>" in page.inner_text(".caption")
    assert "{{x}}\\x1b[2J" in page.inner_text("#ranking")
    assert page.locator("b, img").count() == 0


def test_the_content_shows_without_javascript(opened):
    page = opened(Report(explain(read(CLUB))), java_script_enabled=False)
    text = page.inner_text("body")
    parts = ("Ana wins", "50 to 29", "Leave out Chloe", "Ben loses to Ana", __version__)
    assert all(part in text for part in parts)
    assert hashlib.sha256(CLUB.read_bytes()).hexdigest() in text
    assert not page.is_visible("button")


def test_names_stay_in_view_while_the_table_scrolls(opened):
    page = opened(PAGES["60"](), viewport=PHONE)
    page.locator(".matrix").evaluate("box => box.scrollTo(900, 900)")
    box = page.locator(".matrix").bounding_box()
    row, column = (
        page.locator(f".matrix {part} th").nth(30).bounding_box() for part in ("tbody", "thead")
    )
    assert np.allclose([row["x"], column["y"]], [box["x"], box["y"]], atol=2)


def test_long_names_stay_distinct(opened):
    page = opened(PAGES["long names"]())
    for names in (".standings .name", "thead th", "tbody th"):
        assert sorted(text[-1] for text in page.locator(names).all_inner_texts()) == list("ABCD")
    assert len(re.findall(r"option\s+[ABC]", page.locator("#cycle svg").text_content())) == 3


TEXTS_IN_FIGURES = """texts => texts.filter(text => text.getClientRects().length).map(text => {
  const [box, frame] = [text, text.closest("svg")].map(part => part.getBoundingClientRect());
  const size = parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
  return [size, box.left >= frame.left - 1 && box.right <= frame.right + 1, text.textContent];
})"""


@pytest.mark.parametrize("kind", PAGES)
def test_each_kind_of_page_fits_a_phone(opened, kind):
    page = opened(PAGES[kind](), viewport=PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.evaluate("document.documentElement.scrollHeight") < 12000
    for size, inside, text in page.locator("svg text").evaluate_all(TEXTS_IN_FIGURES):
        assert (size >= 12, inside) == (True, True), text


@pytest.mark.parametrize("kind", ["everything", "condorcet", "tie", "formula"])
def test_axe_finds_nothing_serious(opened, kind):
    assert serious_violations(opened(PAGES[kind]())) == []
