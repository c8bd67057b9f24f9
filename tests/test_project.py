"""The docs' examples, and the shape of the source tree."""

import ast
import doctest
import graphlib
import json
import re
import shlex
import shutil

import pytest

import stablevote
from stablevote.qbf.statements import STATEMENTS
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LAYERS = (
    "version wording errors files _native election rules engine formats naming explanation qbf"
    " resampling counting certificates pictures lab adapters pref_voting api web cli __main__"
)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(
        rf"^```{language}(.*?)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_commands_print_what_the_docs_show(cli, in_a_clone, page):
    for _, block in blocks(page, "console"):
        for command, shown in re.findall(
            r"^\$ stablevote (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE
        ):
            result = cli(*shlex.split(command))
            assert result.exit_code in (0, 10, 20), command
            assert doctest.OutputChecker().check_output(shown, result.stdout, doctest.ELLIPSIS), (
                result.stdout
            )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_examples(in_a_clone, page):
    pytest.importorskip("pref_voting")
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (outcome.failed, bool(outcome.attempted)) == (0, True)


@pytest.mark.parametrize(
    ("info", "sample"), [block for page in PAGES for block in blocks(page, "text format=")]
)
def test_format_samples(cli, info, sample):
    fields = dict(word.split("=") for word in f"format={info}".split())
    data = json.loads(
        cli("winner", "-", "--json", *fields.get("flags", "").split(), stdin=sample).stdout
    )
    assert (data["winners"], data["reading"]["format"]) == (["Ana"], fields["format"])


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@each_page
def test_links(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), anchor


def test_every_statement_is_in_the_docs():
    text = (ROOT / "docs/reduction.md").read_text()
    assert all(f"| {s.label} |" in text and f"--only {s.key}`" in text for s in STATEMENTS)


def test_the_public_names_and_the_version():
    assert all(hasattr(stablevote, name) for name in stablevote.__all__)
    assert f"\nversion: {stablevote.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_imports_point_one_way():
    source, layers = ROOT / "src/stablevote", LAYERS.split()
    paths = {path.relative_to(source).with_suffix("").parts: path for path in source.rglob("*.py")}
    modules = {tuple(p for p in parts if p != "__init__"): parts for parts in paths}
    graph = {}
    for module, parts in modules.items():
        graph[module] = set()
        for node in ast.walk(ast.parse(paths[parts].read_text())):
            if module and isinstance(node, ast.ImportFrom) and node.level:
                base = (*parts[: -node.level], *(node.module.split(".") if node.module else ()))
                for name in (alias.name for alias in node.names):
                    target = (*base, name) if (*base, name) in modules or not base else base
                    assert layers.index(target[0]) <= layers.index(module[0]), (module, target)
                    graph[module].add(target)
    assert list(graphlib.TopologicalSorter(graph).static_order())  # raises on a cycle
