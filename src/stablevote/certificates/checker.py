"""Checks a stablevote certificate: that its winners are the winners of its margins.

    python checker.py CERTIFICATE.json

The exit code is 0 if the proof holds, 1 if it does not, and 2 if the file is malformed. This file
stands alone. docs/certificates.md gives the format, and proves the rules sound.

A set of candidates is an integer whose bit i stands for candidate i. W(T) is the winners of T.
"""

import json
import math
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache, reduce
from itertools import accumulate, groupby
from operator import and_, or_
from typing import Any, NamedTuple

FACTS_NEEDED = {"leaf": 0, "guard": 1, "grow": 1, "split": 2}


class Malformed(Exception):
    """The file is no certificate."""


class Refuted(Exception):
    """The proof does not hold."""


def expect(condition: object, complaint: str) -> None:
    if not condition:
        raise Malformed(complaint)


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Refuted(complaint)


def each(candidates: int) -> Iterator[int]:
    while candidates:
        yield (last := candidates.bit_length() - 1)
        candidates ^= 1 << last


def within(small: int, large: int) -> bool:
    return not small & ~large


class Fact(NamedTuple):
    """W(T) meets `winners` whenever zone <= T <= members. If `only`, it also lies within them."""

    only: bool
    members: int
    zone: int
    winners: int

    def covers(self, zone: int, members: int) -> bool:
        return within(self.zone, zone) and within(members, self.members)

    def implies(self, other: "Fact", absent: int = 0) -> bool:
        winners = self.winners & other.members & ~absent
        return within(winners, other.winners) and self.only >= other.only


class Election:
    def __init__(self, margins: list[list[float]], rule: str) -> None:
        self.w, self.sv, self.everyone = margins, rule == "sv", (1 << len(margins)) - 1
        self.column = cache(self._column)
        self.blocked_by = lru_cache(100_000)(self._defeated if self.sv else self._not_surviving)

    def _column(self, b: int) -> tuple[list[float], list[int]]:
        """The margins over b in rising order, and for each the set of those who have it or more."""
        order = sorted((row[b], a) for a, row in enumerate(self.w))
        tails = accumulate((1 << a for _, a in reversed(order)), or_, initial=0)
        return [margin for margin, _ in order], list(tails)[::-1]

    def beating(self, b: int, level: float, strictly: bool = False) -> int:
        """Those whose margin over b is at least `level`, or strictly more."""
        margins, tails = self.column(b)
        return tails[(bisect_right if strictly else bisect_left)(margins, level)]

    def beating_any(self, targets: int, level: float) -> int:
        return reduce(or_, (self.beating(b, level) for b in each(targets)), 0)

    def victories(self, d: int, among: int) -> list[tuple[float, int]]:
        """The margins by which d beats others, rising, each with the set of those so beaten."""
        wins = sorted((self.w[d][c], c) for c in each(among) if self.w[d][c] > 0)
        return [(m, sum(1 << c for _, c in same)) for m, same in groupby(wins, lambda win: win[0])]

    def _defeated(self, d: int, among: int, asked: int = -1) -> int:
        """Those who lose to d, and have no path back to d on margins as large as that loss."""
        defeated, reaching = 0, 1 << d
        for margin, losers in reversed(self.victories(d, among & asked)):
            fresh = reaching
            while fresh and not within(losers, reaching):
                fresh = self.beating_any(fresh, margin) & among & ~reaching
                reaching |= fresh
            defeated |= losers & ~reaching
        return defeated

    def _not_surviving(self, d: int, among: int) -> int:
        """Those who lose to d, and cannot walk through survivors on margins as large as that."""
        victories = self.victories(d, among)
        out, before = sum(losers for _, losers in victories), 0
        while out != before:
            before, walkers = out, among & ~out
            for margin, losers in (victory for victory in victories if victory[1] & before):
                # Keep the survivors from whom such a walk reaches d or goes on for ever.
                while not within(walkers, (able := self.beating_any(walkers, margin)) | 1 << d):
                    walkers &= able | 1 << d
                out &= ~(losers & able)
                walkers |= losers & able
        return out

    def unblocked(self, threats: int, blockers: int, among: int) -> int:
        """Only for speed: drops the blocked whom their blocker also defeats, as most are."""
        for d in each(blockers):
            losers = threats and threats & ~self.beating(d, 0)
            if defeated := losers and self._defeated(d, among, losers):
                threats &= ~(defeated if self.sv else self.blocked_by(d, among))
        return threats


def least_margin(e: Election, winners: int, losers: int) -> float:
    return min((e.w[a][b] for a in each(winners) for b in each(losers)), default=math.inf)


def guard_level(e: Election, fact: Fact, pivot: int, guard: Fact) -> float:
    """Whoever the guard says wins without the pivot has a critical pair with the pivot."""
    require(within(pivot, fact.zone), "the pivot is outside the zone")
    require(guard.covers(fact.zone & ~pivot, fact.members & ~pivot), "the guard does not cover it")
    heirs = guard.winners & fact.members & ~pivot
    require(fact.only or within(heirs, fact.winners), "the guard has other winners")
    for a in each(heirs) if e.sv else ():
        defeated = e.blocked_by(pivot.bit_length() - 1, fact.zone | 1 << a)
        require(not defeated >> a & 1, f"the pivot may defeat candidate {a}")
    return least_margin(e, heirs, pivot)


def growth_level(e: Election, fact: Fact, base: Fact) -> float:
    """A set is the base's, or else a winner has a critical pair with one of those added."""
    added = fact.members & ~base.members
    require(not added & fact.zone, "it adds a member of the zone")
    require(within(base.zone, fact.zone), "the base has a larger zone")
    require(base.implies(fact), "the base has other winners")
    level = least_margin(e, fact.winners, added)
    require(level >= 0, "a winner loses to one of those added")
    return level


def check_threats(e: Election, fact: Fact, level: float, uses: list[Fact]) -> None:
    """Each set has a critical pair of margin `level` or more. No outsider's pair may decide it."""
    outsiders = fact.members & ~fact.winners
    for d in each(fact.zone):  # a block in the whole field holds in each subset
        outsiders &= ~e.blocked_by(d, e.everyone) if outsiders else 0
    outsiders = e.unblocked(outsiders, fact.zone, fact.members)
    for z in each(fact.zone if fact.only else fact.members):
        zone, members = fact.zone & ~(1 << z), fact.members & ~(1 << z)
        threats = members & outsiders & e.beating(z, level, strictly=not fact.only)
        if zone == fact.zone and (own := least_margin(e, fact.winners & members, 1 << z)) >= 0:
            threats &= e.beating(z, own, strictly=True)
        for used in uses:
            if threats and used.only and used.covers(zone, members):
                threats &= used.winners
        threats = threats and e.unblocked(threats, zone, members)
        for blockers, among in (fact.zone, fact.members), (zone, members):
            for d in each(blockers if threats else 0):
                threats &= ~e.blocked_by(d, among) if threats else 0
        require(not threats, f"candidate {threats.bit_length() - 1} may win without candidate {z}")


def check_step(e: Election, rule: str, fact: Fact, pivot: int, uses: list[Fact]) -> None:
    """`fact` is true if all of `uses` are. `pivot` is a set of one."""
    if rule == "leaf":
        require(fact.zone & fact.winners, "no winner is in the zone")
        check_threats(e, fact, -math.inf, uses)
    elif rule == "guard":
        check_threats(e, fact, guard_level(e, fact, pivot, uses[0]), uses)
    elif rule == "grow":
        check_threats(e, fact, growth_level(e, fact, uses[0]), uses)
    else:
        require(uses[0].covers(fact.zone | pivot, fact.members), "the first part does not cover it")
        require(uses[1].covers(fact.zone & ~pivot, fact.members & ~pivot), "nor does the second")
        require(uses[0].implies(fact) and uses[1].implies(fact, pivot), "a part has other winners")


def check_conclusion(e: Election, facts: list[Fact], winners: int) -> None:
    whole = [fact for fact in facts if fact.members == e.everyone]
    possible = reduce(and_, (fact.winners for fact in whole if fact.only), e.everyone)
    require(possible == winners, "the winners are not those whom the proof leaves")
    for q in each(winners) if winners.bit_count() > 1 else ():
        require(any(fact.winners == 1 << q for fact in whole), f"nothing shows that {q} ties")


def check(certificate: Any) -> None:
    """Returns if the proof holds, and otherwise raises Refuted or Malformed."""
    election, winners = parse_election(certificate)
    steps = [parse_step(step, len(election.w), i) for i, step in enumerate(certificate["proof"])]
    facts: list[Fact] = []
    for i, (rule, fact, pivot, uses) in enumerate(steps):
        try:
            require(all(0 <= used < i for used in uses), "it uses a step that is not earlier")
            check_step(election, rule, fact, pivot, [facts[used] for used in uses])
        except Refuted as fault:
            raise Refuted(f"step {i} ({rule}) fails: {fault}") from None
        facts.append(fact)
    check_conclusion(election, facts, winners)


def list_of(value: Any, *kinds: type) -> bool:
    return type(value) is list and set(map(type, value)) <= set(kinds)


def parse_election(given: Any) -> tuple[Election, int]:
    expect(type(given) is dict and "proof" in given, "this is no certificate")
    expect(repr(given.get("format_version")) == "1", "this checker reads only format_version 1")
    expect(given.get("rule") in ("sv", "ssv"), "the rule is neither sv nor ssv")
    names, w, winners = given.get("candidates"), given.get("margins"), given.get("winners")
    expect(list_of(names, str) and 0 < len(names) == len(set(names)), "bad or repeated candidates")
    expect(list_of(w, list) and len(w) == len(names), "the margins need a row for each candidate")
    expect(all(list_of(row, int, float) and len(row) == len(w) for row in w), "bad row of margins")
    for row, column in zip(w, zip(*w, strict=True), strict=True):
        expect(row == [-x for x in column] and math.inf not in row, "margins not skew-symmetric")
    expect(list_of(winners, str) and len(set(winners) & set(names)) == len(winners), "bad winners")
    expect(list_of(given.get("proof"), dict), "the proof is not a list of steps")
    return Election(w, given["rule"]), sum(1 << names.index(name) for name in winners)


def parse_step(step: Any, size: int, i: int) -> tuple[str, Fact, int, list[int]]:
    rule, kind, uses, pivot = (step.get(key) for key in ("rule", "kind", "uses", "pivot"))
    expect(rule in list(FACTS_NEEDED) and kind in ("only", "some"), f"step {i}: bad rule or kind")
    expect(list_of(uses, int) and len(uses) >= FACTS_NEEDED[rule], f"step {i}: bad uses")
    has_pivot = rule in ("guard", "split")
    expect(not has_pivot or (type(pivot) is int and 0 <= pivot < size), f"step {i}: bad pivot")
    sets = [step.get(key) for key in ("members", "zone", "winners")]
    expect(all(type(s) is str and re.fullmatch("[0-9a-f]+", s) for s in sets), f"step {i}: bad set")
    members, zone, winners = (int(s, 16) for s in sets)
    expect(not (members | zone | winners) >> size, f"step {i}: a set has an unknown candidate")
    fact = Fact(kind == "only", members, zone, winners & members)
    return rule, fact, 1 << pivot if has_pivot else 0, uses


def parse(text: bytes) -> Any:
    def unambiguous(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        expect(len(dict(pairs)) == len(pairs), "an object repeats a key")
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=unambiguous)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"this is not JSON: {error}") from None


def main(paths: list[str]) -> int:
    try:
        expect(len(paths) == 1, "give the path of one certificate")
        with open(paths[0], "rb") as file:
            check(certificate := parse(file.read()))
    except (Refuted, Malformed, OSError) as fault:
        print(f"{type(fault).__name__}: {fault}", file=sys.stderr)
        return 1 if isinstance(fault, Refuted) else 2
    print(f"The proof holds. Winners under {certificate['rule']}: {certificate['winners']!a}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
