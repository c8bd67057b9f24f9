"""Real Chromium drives the page against a real server."""

import json
import re
import shlex
import shutil

import pytest

from browsing import chromium, serious_violations
from serving import PATIENCE, random_margins, serving, until
from support import EXAMPLES, ROOT

READINGS = ROOT / "tests/data/readings"
MARKUP = "</script><b>"


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def expect(browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE * 1000)
    return expect


@pytest.fixture
def page(browser, server, tmp_path, monkeypatch):
    """An error, a breach of the policy, or a request to another host fails the test."""
    monkeypatch.chdir(tmp_path)
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(PATIENCE * 1000)
    faults, requests = [], []
    context.on("request", lambda request: requests.append(request.url))
    context.on("console", lambda message: faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))
    opened = context.new_page()
    opened.goto(server.address)
    yield opened
    context.close()
    assert not faults
    assert all(url.removeprefix("blob:").startswith(f"{server.address}/") for url in requests)


@pytest.fixture
def shows(page, expect):
    """Waits for this verdict, and for the report that goes with it."""

    def wait(verdict):
        expect(page.locator("#verdict")).to_have_text(verdict)
        expect(page.locator("#report")).to_be_visible()
        expect(page.frame_locator("#frame").locator(".verdict")).to_have_text(verdict)

    return wait


def button(page, name):
    return page.get_by_role("button", name=name, exact=isinstance(name, str))


def download(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    started.value.save_as(started.value.suggested_filename)
    with open(started.value.suggested_filename, encoding="utf-8") as file:
        return file.read()


def upload(page, name, text):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    page.set_input_files("#file", name)


def assert_the_command_agrees(page, cli):
    for saver in page.locator("#needs button", has_text="Save").all_inner_texts():
        download(page, saver)
    button(page, "Copy the command").click()
    page.get_by_text("Copied.").wait_for()
    program, *arguments = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    printed = json.loads(cli(*arguments, "--json").stdout)
    shown = json.loads(download(page, "JSON"))
    assert program == "stablevote"
    for field in ("winners", "rule", "candidates", "ballots", "unranked", "smith_set"):
        assert printed[field] == shown[field]
    return arguments


def assert_accessible(page):
    assert not serious_violations(page)
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_google_forms_file_from_drop_to_downloads(page, expect, shows, cli):
    assert not serious_violations(page)
    shutil.copy(EXAMPLES / "lunch.csv", ".")
    files = page.evaluate_handle(
        """text => {
            const files = new DataTransfer();
            files.items.add(new File([text], "lunch.csv"));
            return files;
        }""",
        (EXAMPLES / "lunch.csv").read_text(),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": files})
    shows("Noodles wins")
    expect(page.get_by_label("Role of Comments")).to_have_value("unused")
    expect(page.get_by_label("Role of Where shall we eat? [Pizza]")).to_have_value("candidate")

    page.get_by_role("checkbox", name="Noodles").uncheck()
    page.get_by_label("Simple Stable Voting").check()
    page.get_by_label("Is not compared").check()
    shows("Pizza wins")
    page.get_by_label("Title of the report").fill("Friday <lunch>")
    assert "Friday &lt;lunch&gt;" in download(page, "Report")
    arguments = assert_the_command_agrees(page, cli)
    assert " ".join(arguments[2:]) == "--unranked ignore --rule ssv --without Noodles"
    page.locator("details").evaluate_all("all => all.forEach(one => one.open = true)")
    assert_accessible(page)


def test_the_certificate_verifies(page, shows, cli):
    button(page, "A close club election").click()
    shows("Ana wins")
    download(page, "Certificate")
    download(page, "Save club.txt")
    verified = cli("verify", "club-certificate.json", "club.txt")
    assert (verified.exit_code, "Ana" in verified.stdout) == (0, True)


def test_two_spellings_are_merged_by_keyboard(page, expect, shows, cli):
    def press(name):
        target = button(page, name)
        for _ in range(40):
            page.keyboard.press("Tab")
            if target.evaluate("target => target === document.activeElement"):
                return page.keyboard.press("Enter")
        return pytest.fail(f"Tab does not reach {name}")

    press("A file with a slip in it")
    shows("Ben Ito wins")
    expect(page.locator("#grounds")).to_contain_text("The other reading changes the winner")
    assert not serious_violations(page)
    press("Merge the spellings")
    shows("Katherine Osei wins")
    expect(page.locator("#doubts")).to_be_empty()
    expect(page.locator("#reading :focus")).to_have_count(1)
    assert "--merge" in assert_the_command_agrees(page, cli)
    page.focus("#reading-title")
    press("Undo the last")
    shows("Ben Ito wins")


def test_ratings_are_put_right_by_clicks(page, expect, shows, cli):
    upload(page, "vote.csv", "Ana,Ben,Cy\n" + "3,2,1\n" * 3 + "1,3,2\n2,1,3\n3,1,2\n2,3,1\n")
    shows("Cy wins")
    page.get_by_label("A higher number is better").check()
    shows("Ana wins")
    page.get_by_text("The first ballots").click()
    expect(page.locator("#ballots li").first).to_have_text("Ana > Ben > Cy")
    page.get_by_label("Role of Ana").select_option("Left out")
    shows("Ben wins")
    assert_the_command_agrees(page, cli)
    page.get_by_label("A higher number is better").uncheck()
    shows("Cy wins")
    assert_the_command_agrees(page, cli)


def test_a_column_becomes_the_weights(page, expect, shows, cli):
    rows = ["a,1,2,3,70", "b,2,1,3,10", "c,3,1,2,12", "d,2,1,3,15", "e,3,1,2,11"]
    upload(page, "owners.csv", "\n".join(["Owner,Ana,Ben,Cy,Area", *rows]))
    expect(page.locator("#grounds")).to_contain_text("Settle the doubt in step 2 first")
    expect(button(page, re.compile("Read .*weight"))).to_be_visible()
    page.get_by_label("Role of Area").select_option("Weight")
    shows("Ana wins")
    assert "--layout" not in assert_the_command_agrees(page, cli)
    page.get_by_text("More options").click()
    download(page, "Save this layout")

    upload(page, "next.csv", "Owner,Ana,Ben,Cy,Area\na,2,3,1,70\nb,2,1,3,10\nc,3,1,2,12\n")
    expect(page.locator("#corrections")).to_be_hidden()
    page.set_input_files("#layout-file", "layout.json")
    shows("Cy wins")


def test_a_contest_is_chosen(page, expect, shows, cli):
    header = "Chair [Ana],Chair [Ben],Treasurer [Cy],Treasurer [Dev]\n"
    upload(page, "two.csv", header + "1st,2nd,2nd,1st\n" * 3 + "2nd,1st,1st,2nd\n" * 2)
    expect(page.locator("#verdict")).to_have_text("Not counted yet")
    page.get_by_label("Contest").select_option("Treasurer")
    shows("Dev wins")
    page.get_by_label("Contest").select_option("Chair")
    shows("Ana wins")
    assert_the_command_agrees(page, cli)


def test_a_dominion_export_as_a_zip_and_as_a_folder(page, expect, shows, cli):
    page.set_input_files("#file", READINGS / "dominion_json_export.zip")
    shows("Cleo wins")
    expect(page.locator("#summary")).to_contain_text("7 ballots and 4 candidates, read as Dominion")
    button(page, "Start again").click()
    expect(page.locator("#result")).to_be_hidden()
    shutil.unpack_archive(READINGS / "dominion_json_export.zip", "export")
    page.set_input_files("#folder", "export")
    shows("Cleo wins")
    assert_the_command_agrees(page, cli)


def test_a_long_count_is_stopped_and_a_closed_tab_ends_another(page, expect, shows, server):
    upload(page, "hard.csv", random_margins(200))
    expect(page.locator("#still")).to_contain_text(re.compile(r"\d+ can still win.*Model"))
    button(page, "Stop").click()
    shows("Undecided")
    expect(page.locator("#grounds")).to_contain_text("can still win")
    expect(button(page, "Certificate")).to_be_disabled()
    assert json.loads(download(page, "JSON"))["stopped_by"] == "interrupt"

    button(page, "Count again").click()
    expect(page.locator("#still")).to_contain_text("can still win")
    assert server.running() == 1
    page.close()
    until(lambda: server.running() == 0)


def test_names_stay_text(page, expect, shows, cli):
    rows = f"{MARKUP},Ana,Ben\n" * 3 + f"Ana,Ben,{MARKUP}\n" * 2 + f"Ben,{MARKUP},Ana\n" * 2
    page.get_by_label("Paste or type ballots").fill(
        f"First choice,Second choice,Third choice\n{rows}"
    )
    shows(f"{MARKUP} wins")
    expect(page.get_by_role("checkbox", name=MARKUP)).to_be_checked()
    expect(page.locator("#table td").first).to_have_text(MARKUP)
    expect(page.locator("b")).to_have_count(0)
    expect(page.frame_locator("#frame").locator("b", has_text="wins")).to_have_count(0)
    expect(page.get_by_label("Paste or type ballots")).to_be_focused()
    assert_the_command_agrees(page, cli)


def test_bad_input_is_named_and_no_old_result_stays(page, expect, shows):
    page.evaluate("navigator.clipboard.writeText('2: Ana > Ben\\n2: Ben > Ana')")
    page.keyboard.press("ControlOrMeta+V")
    shows("Ana and Ben tie")
    page.get_by_label("Paste or type ballots").fill("2: Ana > Ben\n-1: Ben > Ana")
    expect(page.locator("#reading-error")).to_contain_text("ballots.txt, line 2")
    expect(page.locator("#verdict")).to_have_text("Not counted yet")
    expect(page.locator("#report")).to_be_hidden()
    expect(page.locator("#keep")).to_be_hidden()
    assert_accessible(page)


def test_a_formula(page, expect):
    page.set_input_files("#file", EXAMPLES / "xor.qdimacs")
    expect(page.frame_locator("#frame").locator(".truth")).to_contain_text("The formula is")
