"""Folders, archives and several files as one election."""

import gzip
import hashlib
import io
import itertools
import os
import random
import sqlite3
import tarfile
import zipfile
from fractions import Fraction

import pytest

from stablevote import Content, InputError, Options, read
from stablevote.formats import members, read_checked
from support import ROOT, margins_by_name, read_text

NORTH, SOUTH = "3: Ada > Bo > Cy\n1: Cy\n", "2: Bo > Cy > Ada\n1: Cy > Ada\n"
BOTH = margins_by_name(read_text(NORTH + SOUTH))


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def several(*texts, **options):
    return read([Content(f"part{i}", text.encode()) for i, text in enumerate(texts, 1)], **options)


def test_a_list_a_folder_and_archives_are_one_election(tmp_path, saved):
    (tmp_path / "all/inner").mkdir(parents=True)
    north = saved(NORTH, "all/north.txt")
    south = saved(gzip.compress(SOUTH.encode()), "all/inner/south.txt.gz")
    sources = [
        [north, south],
        tmp_path / "all",
        saved(zipped({"a/north.txt": NORTH, "south.txt": SOUTH}), "flat.zip"),
        saved(zipped({"n.zip": zipped({"n": NORTH}), "s.gz": south.read_bytes()}), "nested"),
    ]
    hashes = {hashlib.sha256(text.encode()).hexdigest() for text in (NORTH, SOUTH)}
    for source in sources:
        election = read(source)
        assert margins_by_name(election) == BOTH
        assert {file.sha256 for file in election.reading.files} == hashes
        assert sorted(file.ballots for file in election.reading.files) == [3, 4]
        assert (election.reading.ballots, len(election.candidates)) == (7, 3)
    assert read(sources[0]).reading.sha256 == read(sources[1]).reading.sha256
    assert read(south).reading.sha256 == hashlib.sha256(south.read_bytes()).hexdigest()


def test_the_command_line_takes_several_files_and_a_packed_stream(cli, saved):
    assert "7 ballots" in cli("winner", saved(NORTH, "n"), saved(SOUTH, "s")).stdout
    assert "4 ballots" in cli("winner", "-", stdin=gzip.compress(NORTH.encode())).stdout


def test_no_file_is_passed_over_in_silence(tmp_path, saved):
    saved(NORTH, "north.txt")
    others = {
        "README.txt": "Counted > 3 times",
        "result.pdf": "%PDF-1.7",
        ".DS_Store": "x",
        "e": "",
    }
    for name, content in others.items():
        saved(content, name)
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    reading = read(tmp_path).reading
    left_out = {os.path.basename(f.name) for f in reading.files if f.role == "left out"}
    assert left_out == {*others, "loop", "pipe"}
    assert "Left out, 6 files" in reading.notices[0]
    with pytest.raises(InputError, match=r"result\.pdf: this is a PDF"):
        read([tmp_path / "north.txt", tmp_path / "result.pdf"])
    saved("Ada > > Bo\n", "south.txt")
    with pytest.raises(InputError, match=r"south\.txt, line 1"):
        read(tmp_path)


def test_ballots_beside_a_vendors_export_are_not_dropped_quietly(tmp_path, saved):
    export = saved((ROOT / "tests/data/readings/dominion_json_export.zip").read_bytes(), "a.zip")
    assert read(tmp_path).reading.caveats == ()
    late = saved(NORTH, "late.txt")
    (caveat,) = read(tmp_path).reading.caveats
    assert (caveat.kind, "late.txt" in caveat.text) == ("files", True)
    with pytest.raises(InputError, match=r"late\.txt: it cannot be counted together"):
        read([export, late])


def test_repeated_names_are_noted_once_for_all_files():
    (notice,) = several("2: A > B > A\n", "3: B > A > B\n").reading.notices
    assert "repeated on 5 ballots" in notice


def test_the_same_content_twice_is_refused(saved):
    plain = saved(NORTH, "north.txt")
    for twin in (plain, saved(gzip.compress(NORTH.encode()), "n.gz"), saved(zipped({"n": NORTH}))):
        with pytest.raises(InputError, match=r"same content as .*north\.txt"):
            read([plain, twin])


def test_the_same_ballots_in_two_formats_are_noticed():
    orders = list(itertools.permutations("ABCD"))[:9]
    typed = "".join(" > ".join(order) + "\n" for order in orders)
    table = "1st,2nd,3rd,4th\n" + "".join(",".join(order) + "\n" for order in reversed(orders))
    with pytest.raises(InputError, match="part2: it has the same ballots as part1"):
        several(typed, table)
    (caveat,) = several(NORTH, NORTH.replace("\n", "\r\n")).reading.caveats
    assert caveat.kind == "files"


def blt(*names):
    quoted = "".join(f'"{name}"\n' for name in names)
    return f'{len(names)} 1\n2 {" ".join(map(str, range(1, len(names) + 1)))} 0\n0\n{quoted}"T"\n'


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ((NORTH, "2: Dee > Eve\n"), "different contests"),
        (("A > Write-in\n", "Write-in > B\n"), "different contests"),
        (("A > B\n", "B > A\n", "C > D\n", "D > C\n"), "different contests"),
        ((blt("A", "B", "C"), blt("A", "B", "D")), "different contests"),
        ((NORTH, ",Ada,Bo\nAda,0,1\nBo,-1,0\n"), "cannot be added"),
        ((NORTH, "#/Candidates: Ada;Bo\n#/Implicit Ranking: false\nAda\n"), "unranked='last'"),
    ],
)
def test_files_that_do_not_belong_together(texts, cause):
    with pytest.raises(InputError, match=cause):
        several(*texts)


def test_titles_tell_contests_with_the_same_candidates_apart():
    def record(title, row):
        return f"Cast Vote Record,{title} 1st Choice,{title} 2nd Choice\n1,{row}\n"

    for first, second in (("Mayor", "Treasurer"), ("Council Ward 1", "Council Ward 2")):
        with pytest.raises(InputError, match="different contests"):
            several(record(first, "Ada,Bo"), record(second, "Bo,Ada"))
    both = record("Mayor", "Ada,Bo"), record("Treasurer", "Bo,Ada")
    with pytest.raises(InputError, match="choose 'Mayor' or 'Treasurer'"):
        several(*both)
    mayor = several(*both, contest="mayor")
    assert (mayor.voters, mayor.reading.files[1].role) == (1, "left out")
    assert "No contest in part2" in mayor.reading.caveats[0].text
    worded = record("Rep. District 2", "Ada,Bo"), record("Representative 2nd District", "Bo,Ada")
    assert several(*worded).reading.caveats == ()
    short = record("DEM Governor", "Ada,Bo"), record("Governor (D)", "Bo,Ada")
    assert several(*short).reading.caveats == ()
    offices = record("Club Chair", "Ada,Bo"), record("Club Treasurer", "Bo,Ada")
    assert several(*offices).reading.caveats[0].kind == "contest"


def test_a_common_candidate_who_is_missing_from_one_file_is_a_doubt():
    (caveat,) = several("40: A > B > C\n", "40: B > A\n").reading.caveats
    assert (caveat.kind, "part1 has 'C'" in caveat.text) == ("contest", True)
    assert several("40: A > B > C\n", "2: B > A\n").reading.caveats == ()


def test_ids_that_differ_from_file_to_file_are_no_part_of_a_name():
    header = "Cast Vote Record,Mayor 1st Choice,Mayor 2nd Choice\n"
    election = several(header + "1,Ada (11),Bo (12)\n", header + "2,Bo,Ada\n3,Ada,Bo\n")
    assert (election.candidates, election.tournament().margin("Ada", "Bo")) == (("Ada", "Bo"), 1)


def test_a_small_file_takes_the_layout_of_a_large_one_with_its_header():
    header = "Judge,Ada,Bo,Cy\n"
    large = header + "".join(f"j{i},{order}\n" for i, order in enumerate(["1,2,3", "2,3,1"] * 9))
    election = several(header + "x,1,1,2\ny,2,3,1\nz,3,2,3\n", large)
    assert (election.candidates, election.voters) == (("Ada", "Bo", "Cy"), 21)


def test_weights_of_any_size_add_up_exactly():
    election = several("0.1: A > B\n", f"0.25: B > A\n{10**30}: A = B\n")
    assert sorted(weight for weight, _ in election.ballots()) == [Fraction(1, 10), 0.25, 10**30]


def test_logs_of_battles_add_up():
    header = "left,right,winner\n"
    total = several(header + "A,B,left\nA,B,tie\n", header + "B,A,right\nC,B,left\nD,C,left\n")
    assert (total.margin("A", "B"), total.margin("C", "B")) == (2, 1)
    assert (total.battles.wins.sum(), total.battles.draws.sum()) == (4, 2)


def test_paths_in_an_archive_are_only_names(tmp_path, saved, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    archive = saved(zipped({"../north.txt": NORTH, f"{tmp_path}/south.txt": SOUTH}), "a.zip")
    assert read(archive).voters == 7
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "here"]


def test_unpacking_is_bounded(monkeypatch):
    monkeypatch.setattr(members, "ALWAYS_UNPACKED", 1 << 16)
    bomb = b"A>B\n" * (1 << 20)
    packed = gzip.compress(bomb)
    lying = packed[:-4] + (9).to_bytes(4, "little")
    inner = [zipped({"x.zip": zipped({"x": bomb})}), zipped({"x.gz": packed})]
    for data in (zipped({"x": bomb}), packed, lying, *inner):
        with pytest.raises(InputError, match="unpacks to over"):
            read(Content("bomb", data))


def test_a_large_packed_file_is_streamed(monkeypatch):
    monkeypatch.setattr(members, "ALWAYS_UNPACKED", 16)
    for data in (gzip.compress(NORTH.encode()), zipped({"n": NORTH})):
        assert margins_by_name(read(Content("n", data))) == margins_by_name(read_text(NORTH))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "empty"),
        (zipped({"a.pdf": "%PDF-1.4"}), "no file of ballots, only a.pdf"),
        (zipped({"n": NORTH})[:-9], "damaged"),
        (zipped({"n": NORTH}, zipfile.ZIP_STORED).replace(b"3: Ada", b"9: Ada"), "damaged"),
        (gzip.compress(NORTH.encode())[:-12], "damaged"),
        (zipped({"n": NORTH}, zipfile.ZIP_BZIP2), "unpack the archive first"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"n": NORTH})})}), "inside another"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_archives(data, cause):
    with pytest.raises(InputError, match=f"^votes.*{cause}"):
        read(Content("votes", data))


def test_damage_to_an_archive_never_changes_the_count():
    rng, outcomes = random.Random(0), set()
    for whole in (gzip.compress(NORTH.encode()), zipped({"n": NORTH})):
        for _ in range(300):
            data = bytearray(whole)
            data[rng.randrange(4, len(data))] = rng.randrange(256)
            try:
                outcomes.add(read(Content("votes", bytes(data))).voters)
            except InputError:
                outcomes.add("refused")
    assert outcomes == {4, "refused"}


def test_progress_runs_through_all_the_files():
    calls = []
    parts = [Content("north", NORTH.encode()), Content("south", SOUTH.encode())]
    read_checked(parts, Options(), lambda *call: calls.append(call))
    size = len(NORTH + SOUTH)
    assert calls == [("Reading south", len(SOUTH), size), ("Reading north", size, size)]


def tar():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("votes.csv"))
    return buffer.getvalue()


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table votes (voter)")
    data = connection.serialize()
    connection.close()
    return data


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b'%PDF-1.7\n"1 0 obj', "a PDF document"),
        (b"\x89PNG\r\n\x1a\n\0\0", "a PNG image"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "a JPEG image"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a Word document"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "a Word document"),
        (b"{\\rtf1\\ansi A > B}", "an RTF document"),
        (b"\n<!DOCTYPE html>\n<html><p>A > B", "an HTML page"),
        ("<html><body>".encode("utf-16"), "an HTML page"),
        (b"<votes>\n<vote>A > B</vote>\n</votes>", "XML, but no cast vote record"),
        (database(), "an SQLite database"),
        (tar(), "a tar archive"),
        (b"7z\xbc\xaf\x27\x1c\0\4", "a 7-Zip archive"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:1\n", "a Git LFS pointer"),
        (b"000101-00-0000,10000,001,1) C01[1],C03[2]\n", "a ChoicePlus Pro file"),
        (b'# 2009\n.CANDIDATE C01, "Ada"\n', "a ChoicePlus Pro file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_called_what_it_is(data, kind):
    with pytest.raises(InputError, match=rf"^votes\.csv: this is {kind}"):
        read(Content("votes.csv", data))


@pytest.mark.parametrize("piece", [b"A > ", b"A,", b"x"])
def test_an_endless_line_is_refused(piece):
    with pytest.raises(InputError, match="line 3: the line is over the limit"):
        read(Content("votes", b"A,B\n1,2\n" + piece * (6_000_000 // len(piece))))
