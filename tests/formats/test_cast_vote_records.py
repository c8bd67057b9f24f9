"""Dominion, NIST, Hart and BetterVoting: one election written in each, then each one's traps."""

import json
import zipfile
from collections import Counter
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stablevote import InputError, Profile, read
from stablevote.formats import Content
from support import margins_by_name

NAMES = ["Ana", "José & Co", "Cy"]
# A ballot is a list of marks, each a rank and a candidate's index.
BALLOTS = [[(1, 0), (2, 1), (3, 2)], [(1, 2), (3, 0)], [(1, 1), (2, 0), (2, 2)], [(1, 0)], []]


def files(contents):
    texts = {
        name: c if isinstance(c, str | bytes) else json.dumps(c, ensure_ascii=False)
        for name, c in contents.items()
    }
    return [Content(name, t.encode() if isinstance(t, str) else t) for name, t in texts.items()]


def rankings(profile):
    found = Counter()
    for weight, ranks in profile.ballots():
        found[">".join("=".join(sorted(name[0] for name in rank)) for rank in ranks)] += weight
    return found


def notices(profile):
    return " ".join(profile.reading.notices)


def marks(ballot, **more):
    return [{"CandidateId": c + 10, "Rank": r, "IsVote": r == 1, **more} for r, c in ballot]


def version(ballot, current=True, **contest):
    plurality = {"Id": 2, "Marks": [{"CandidateId": 20, "Rank": 1}]}
    contests = [plurality, {"Id": 1, "Marks": marks(ballot), **contest}]
    return {"IsCurrent": current, "Cards": [{"Contests": []}, {"Contests": contests}]}


def dominion(ballots=(), sessions=(), ranks_of_second=0):
    sessions = [*({"Original": version(ballot)} for ballot in ballots), *sessions]
    contests = [("Mayor", 1, 3), ("Measure A", 2, ranks_of_second)]
    people = [(name, i + 10, 1) for i, name in enumerate(NAMES)] + [("Yes", 20, 2)]
    return {
        "ContestManifest.json": {
            "List": [{"Description": d, "Id": i, "NumOfRanks": n} for d, i, n in contests]
        },
        "CandidateManifest.json": {
            "List": [{"Description": d, "Id": i, "ContestId": k} for d, i, k in people]
        },
        "CvrExport.json": {"ElectionId": "Town", "Sessions": sessions},
    }


def snapshot(ballot, identity="s", kind="original", allocable=lambda rank: "unknown"):
    selections = [
        {
            "ContestSelectionId": f"cs{c}",
            "SelectionPosition": [{"HasIndication": "yes", "IsAllocable": allocable(r), "Rank": r}],
        }
        for r, c in ballot
    ]
    plurality = {"ContestSelectionId": "yes", "SelectionPosition": [{"HasIndication": "yes"}]}
    contests = [
        {"ContestId": "k", "CVRContestSelection": selections},
        {"ContestId": "m", "CVRContestSelection": [plurality]},
    ]
    return {"@id": identity, "Type": kind, "CVRContest": contests}


def nist_report(records):
    selections = [{"@id": f"cs{i}", "CandidateIds": [f"c{i}"]} for i in range(3)]
    election = {
        "@id": "e",
        "Candidate": [{"@id": f"c{i}", "Name": name} for i, name in enumerate(NAMES)],
        "Contest": [{"@id": "k", "Name": "Mayor", "ContestSelection": selections}],
    }
    election["Contest"][0]["VoteVariation"] = "rcv"
    cvrs = [{"CurrentSnapshotId": r[-1]["@id"], "CVRSnapshot": r} for r in records]
    return {"CVR": cvrs, "Election": [election]}


def nist_json(ballots):
    return {"report.json": nist_report([snapshot(ballot)] for ballot in ballots)}


def as_xml(tag, value):
    if isinstance(value, list):
        return "".join(as_xml(tag, item) for item in value)
    if not isinstance(value, dict):
        return f"<{tag}>{escape(str(value))}</{tag}>"
    identity = f' ObjectId="{value["@id"]}"' if "@id" in value else ""
    inner = "".join(as_xml(key, item) for key, item in value.items() if key != "@id")
    return f"<{tag}{identity}>{inner}</{tag}>"


def nist_xml(ballots):
    text = as_xml("CastVoteRecordReport", nist_json(ballots)["report.json"])
    return {
        "report.xml": text.replace(">", ' xmlns="http://itl.nist.gov/ns/voting/1500-103/v1">', 1)
    }


def sheet(contests, **more):
    listed = [{"Name": t, "Id": t, "Options": {"Option": options}} for t, options in contests]
    text = as_xml("Cvr", {"Contests": {"Contest": listed}, **more})
    return text.replace(">", ' xmlns="http://tempuri.org/CVRDesign.xsd">', 1)


def hart(ballots):
    sheets = {}
    for number, ballot in enumerate(ballots):
        bits = {c: "".join(str(int((r, c) in ballot)) for r in (1, 2, 3)) for c in range(3)}
        options = [{"Name": NAMES[c], "Id": c, "Value": value} for c, value in bits.items()]
        sheets[f"1_{number}.xml"] = sheet([("Mayor", options)], CvrGuid=f"a{number}")
        measure = [("Measure A", [{"Name": "Yes", "Id": "y", "Value": 1}])]
        sheets[f"2_{number}.xml"] = sheet(measure, CvrGuid=f"b{number}")
    return sheets


def hart_by_rank(ballots):
    titles = {2: "Mayor\n2nd choice (if any)", 1: "Mayor\n1st choice", 3: "Mayor Third Choice"}
    return {
        f"{number}.xml": sheet(
            (
                title,
                [{"Name": NAMES[c], "Id": f"{r}{c}", "Value": 1} for r, c in ballot if r == rank],
            )
            for rank, title in titles.items()
        )
        for number, ballot in enumerate(ballots)
    }


def bettervoting(votes, method, **race):
    people = [{"candidate_id": str(i), "candidate_name": name} for i, name in enumerate(NAMES)]
    races = [
        {"race_id": "r", "title": "Chair", "voting_method": method, "candidates": people, **race},
        {"race_id": "p", "title": "Lunch", "voting_method": "Plurality", "candidates": []},
    ]
    ballots = [{"votes": [{"race_id": "r", **vote}]} for vote in votes]
    return files({"export.json": {"Election": {"races": races}, "Ballots": ballots}})


def scores(*values, **more):
    return {"scores": [{"candidate_id": str(i), "score": s} for i, s in enumerate(values)], **more}


WRITERS = [dominion, nist_json, nist_xml, hart, hart_by_rank]


def by_hand(ballot, overvote):
    ranking = []
    for rank in sorted({rank for rank, _ in ballot}):
        names = {NAMES[c] for r, c in ballot if r == rank}
        if len(names) == 1 or overvote == "tie":
            ranking.append(names.difference(*ranking))
        elif overvote != "skip":
            break
    return ranking


@pytest.mark.parametrize("write", WRITERS)
@settings(max_examples=25)
@given(
    st.lists(st.sets(st.tuples(st.integers(1, 3), st.integers(0, 2))).map(sorted), max_size=5),
    st.sampled_from([None, "end", "skip", "tie"]),
)
def test_every_format_gives_the_ballots_as_marked(write, more, overvote):
    ballots = BALLOTS + more
    profile = read(files(write(ballots)), overvote=overvote)
    expected = Profile([by_hand(ballot, overvote) for ballot in ballots], candidates=NAMES)
    assert margins_by_name(profile) == margins_by_name(expected)
    reading = profile.reading
    assert reading.ballots == len(ballots) == sum(file.ballots or 0 for file in reading.files)
    assert reading.contest == "Mayor"
    assert not [caveat for caveat in reading.caveats if caveat.kind != "unranked"]


@pytest.mark.parametrize("write", WRITERS)
def test_a_zip_a_folder_and_other_encodings(tmp_path, write):
    contents = files(write(BALLOTS))
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        for content in [*contents, Content("scan.png", b"\x89PNG\r\n")]:
            archive.writestr(f"export/{content.name}", content.data)
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / encoding).mkdir()
        for content in contents:
            (tmp_path / encoding / content.name).write_text(content.data.decode(), encoding)
    for name in ("x.zip", "utf-8-sig", "utf-16"):
        profile = read(tmp_path / name)
        assert rankings(profile) == {"A>J>C": 1, "C>A": 1, "J": 1, "A": 1, "": 1}
        assert (profile.reading.blank, profile.reading.cut_short) == (1, 1)
    legacy = [Content(c.name, c.data.decode().encode("cp850")) for c in contents]
    assert set(read(legacy, encoding="cp850").candidates) == set(NAMES)
    assert "scan.png" in notices(read(tmp_path / "x.zip"))


@pytest.mark.parametrize("write", WRITERS)
def test_a_file_that_is_cut_off_is_refused(write):
    *rest, last = files(write(BALLOTS))
    for size in range(60, len(last.data), 47):
        with pytest.raises(InputError):
            read([*rest, Content(last.name, last.data[:size])])


def test_several_ranked_contests_are_listed():
    contents = files(dominion(BALLOTS, ranks_of_second=2))
    with pytest.raises(InputError, match=r"Mayor.*Measure A"):
        read(contents)
    for wanted in ("mayor", "1"):
        assert read(contents, contest=wanted).candidates == tuple(NAMES)
    with pytest.raises(InputError, match="'Measure A' is not a ranked contest"):
        read(files(dominion(BALLOTS)), contest="measure")


def test_which_of_dominions_marks_count():
    first, second = [(1, 0)], [(1, 1)]
    sessions = [
        {"Original": version(first, False), "Modified": version(second)},
        {"Original": version(first), "Modified": version(second, False)},
        {"Original": version(first, False)},
        {"Original": version(first, OutstackConditionIds=[4, 7])},
        {"Original": version([], Marks="*** REDACTED ***")},
        {"Original": version([], Marks=marks(first, IsAmbiguous=True) + marks([(1, 2)]))},
        {"Original": {"Contests": [{"Id": 1, "Marks": marks([(2, 2), (1, 1)])}]}},
    ]
    profile = read(files(dominion(sessions=sessions)))
    assert rankings(profile) == {"J": 1, "A": 1, "C": 1, "J>C": 1}
    for reason in ("no adjudicated version", "marked invalid", "redacted", "ambiguous"):
        assert reason in notices(profile)
    assert notices(profile).count("Left out: 1 ") == 5


def test_dominions_files_must_belong_together(tmp_path):
    export = dominion(sessions=[{"RecordId": i, "Original": version([(1, i)])} for i in range(3)])
    records = export["CvrExport.json"]
    for content in files(export):
        (tmp_path / content.name).write_bytes(content.data)
    assert read(tmp_path / "CvrExport.json").voters == 3
    overlap = read(files(export | {"CvrExport_1.json": {"Sessions": records["Sessions"][:2]}}))
    assert "recurs on 2 ballots" in " ".join(c.text for c in overlap.reading.caveats)
    faults = {
        "needs its ContestManifest": {"CvrExport.json": records},
        "same content": export | {"CvrExport_1.json": records},
        "'City'": export | {"CvrExport_1.json": records | {"ElectionId": "City"}},
        "different exports": export | {"old/ContestManifest.json": {"List": []}},
        "not a candidate": dominion([[(1, 7)]]),
        "unexpected JSON: Expected `object`": dominion(sessions=[{"Original": 5}]),
    }
    for cause, contents in faults.items():
        with pytest.raises(InputError, match=cause):
            read(files(contents))


def test_nist_counts_an_adjudication_but_not_a_runoffs_last_round():
    cast = [[(1, 0), (2, 1)], [(1, 1), (2, 2)], [(1, 2), (2, 0)]]
    adjudicated = [[snapshot(ballot)] for ballot in cast]
    adjudicated[0].append(snapshot([(1, 0)], "t", "interpreted"))
    assert rankings(read(files({"x.json": nist_report(adjudicated)}))) == {
        "A": 1,
        "J>C": 1,
        "C>A": 1,
    }

    def spent(rank):
        return "yes" if rank == 1 else "no"

    rounds = [[snapshot(b), snapshot(b, "t", "interpreted", spent)] for b in cast]
    assert rankings(read(files({"x.json": nist_report(rounds)}))) == {"A>J": 1, "J>C": 1, "C>A": 1}
    last_round = read(files({"x.json": nist_report(record[1:] for record in rounds)}))
    assert "one round of a runoff" in " ".join(c.text for c in last_round.reading.caveats)


def test_nist_names_write_ins_and_void_overvotes():
    def void(rank):
        return "no" if rank == 2 else "yes"

    report = nist_report(
        [[snapshot([(1, 0), (2, 1), (2, 2), (3, 3)], allocable=void)], [snapshot([(1, 4), (2, 2)])]]
    )
    (election,) = report["Election"]
    del election["Candidate"][2]["Name"], election["Contest"][0]["VoteVariation"]
    election["Contest"][0]["ContestSelection"] += [
        {"@id": f"cs{i}", "IsWriteIn": True} for i in (3, 4)
    ]
    profile = read(files({"x.json": report}))
    assert profile.candidates == ("Ana", "José & Co", "c2", "Write-in")
    assert rankings(profile) == {"A": 1, "W>c": 1}
    assert rankings(read(files({"x.json": report}), overvote="skip")) == {"A>W": 1, "W>c": 1}


def test_nist_over_several_files():
    both = files(nist_json(BALLOTS[:2]) | nist_xml(BALLOTS[2:]))
    assert [file.ballots for file in read(both).reading.files] == [2, 3]


def test_hart_write_ins_and_voters_who_agree():
    def written(status, value):
        return {
            "Id": "w",
            "Value": value,
            "WriteInData": {"Text": "Dev", "WriteInDataStatus": status},
        }

    text = sheet([("Mayor", [written("Resolved", "01"), written("Unresolved", "10")])])
    assert rankings(read(files({"a.xml": text, "b.xml": text}))) == {"W>D": 2}
    first = hart(BALLOTS)["1_0.xml"]
    with pytest.raises(InputError, match="same content"):
        read(files({"a.xml": first, "b.xml": first}))


@pytest.mark.parametrize("root", ["Cvr", "CastVoteRecordReport"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_document_type_is_refused(root, encoding):
    text = f'<?xml version="1.0"?>\n<!DOCTYPE {root} [<!ENTITY a "Ana">]><{root}>&a;</{root}>'
    with pytest.raises(InputError, match=r"x\.xml, line 2: .*document type"):
        read(files({"x.xml": text.encode(encoding)}))


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("RankedRobin", {"J>A": 1, "C>A=J": 1, "": 1}),
        ("IRV", {"J>A": 1, "C": 1, "": 1}),
        ("STAR", {"A>J>C": 1, "A=J>C": 1, "": 1}),
    ],
)
def test_bettervotings_scores_follow_the_race(method, expected):
    votes = [scores(2, 1, 0), scores(2, 2, 1), scores(None, None, None)]
    assert rankings(read(bettervoting(votes, method))) == expected


def test_bettervotings_overvotes_and_write_ins():
    votes = [scores(1, 3, 0, overvote_rank=2), scores(3, 0, 0)]
    votes[1]["scores"] += [
        {"write_in_name": "devi", "score": 1},
        {"write_in_name": "X", "score": 2},
    ]
    approved = [{"candidate_name": "Dev", "approved": True, "aliases": ["Devi"]}]
    export = bettervoting(votes, "IRV", write_in_candidates=approved)
    assert rankings(read(export)) == {"A": 1, "D>A": 1}
    assert rankings(read(export, overvote="skip")) == {"A>J": 1, "D>A": 1}
