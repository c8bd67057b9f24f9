"""False steps for the checker to refuse, and checkers with one condition removed.

`PYTHONPATH=tests python forging.py TRIES` looks for a forgery for each new condition, and saves it.
"""

import ast
import itertools
import json
import random
import sys
import types
from functools import cache
from pathlib import Path

from stablevote.certificates import checker
from stablevote.certificates.checker import Fact, each
from stablevote.rules import Definition

SOURCE = Path(checker.__file__).read_text()
FORGERIES = Path(__file__).with_name("forgeries.json")

# The conditions that are not a whole call of `require`: the text, and the text without it.
PARTS = [
    ("within(self.zone, zone) and ", ""),
    (" and within(members, self.members)", ""),
    ("within(winners, other.winners) and ", ""),
    (" and self.only >= other.only", ""),
    ("uses[0].implies(fact) and ", ""),
    (" and uses[1].implies(fact, pivot)", ""),
    ("used.only and ", ""),
    (" and used.covers(zone, members)", ""),
    ("threats &= used.winners", "threats = 0"),
    ("strictly=not fact.only", "strictly=True"),
    ("fact.zone if fact.only else fact.members", "fact.zone"),
    ("zone == fact.zone and ", ""),
    (", 1 << z)) >= 0:", ", 1 << z)) >= -math.inf:"),
    ("threats &= e.beating(z, own, strictly=True)", "threats = 0"),
    ("for d in each(fact.zone):", "for d in each(fact.members):"),
    ("outsiders, fact.zone, fact.members)", "outsiders, fact.members, fact.members)"),
    ("unblocked(threats, zone, members)", "unblocked(threats, members, members)"),
    ("(fact.zone, fact.members), (zone", "(fact.zone, fact.zone), (zone"),
    (", (zone, members):", ", (fact.zone, members):"),
    ("fact.zone | 1 << a)", "fact.members)"),
    ("self.w[d][c] > 0", "self.w[d][c] >= 0"),
    ("defeated |= losers & ~reaching", "defeated |= losers"),
    ("out &= ~(losers & able)", "pass"),
    ("self._defeated if self.sv else self._not_surviving", "self._defeated"),
    ("return min(", "return max("),
]


def requirements(*functions):
    """Each call of `require` in these functions, and what removes it."""
    return [
        (ast.get_source_segment(SOURCE, call), "pass")
        for function in ast.parse(SOURCE).body
        if isinstance(function, ast.FunctionDef) and function.name in functions
        for call in ast.walk(function)
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) == "require"
    ]


STEP_CONDITIONS = dict(
    requirements("guard_level", "growth_level", "check_threats", "check_step") + PARTS
)


@cache
def weakened(text, replacement):
    assert SOURCE.count(text) == 1, text
    module = types.ModuleType("weakened")
    exec(SOURCE.replace(text, replacement), vars(module))
    return module


class Truth:
    """What the plain definition says of an election."""

    def __init__(self, margins, rule):
        self._definition = Definition(margins, rule)
        self.winners = cache(self._winners)

    def _winners(self, members):
        return sum(1 << a for a in self._definition.winners(frozenset(each(members))))

    def over(self, zone, members):
        if zone & ~members:
            return []
        free = members & ~zone
        return [self.winners(zone | more) for more in range(free + 1) if not more & ~free]

    def holds(self, fact):
        return all(
            found & fact.winners and not (fact.only and found & ~fact.winners)
            for found in self.over(fact.zone, fact.members)
        )

    def fact(self, zone, members, rng):
        """A true fact about this range, with few winners."""
        only, winners = rng.random() < 0.7, 0
        for found in self.over(zone, members):
            if only:
                winners |= found
            elif not found & winners:
                winners |= 1 << rng.choice(list(each(found)))
        return Fact(only, members, zone, winners)


def random_steps(rng, margins, rule, truth):
    """Steps from true facts that fit their rule, or nearly do. Many have a false conclusion."""
    size = len(margins)

    def one():
        return 1 << rng.randrange(size)

    def some_of(members):
        return members & rng.getrandbits(size)

    def near(zone, members):
        if rng.random() < 0.15:
            zone |= one() & members
        if rng.random() < 0.15:
            members &= ~one()
        members = members or one()
        zone = zone & members or 1 << rng.choice(list(each(members)))
        return truth.fact(zone, members, rng)

    while True:
        members = (1 << size) - 1 & ~(one() if rng.random() < 0.3 else 0)
        name, pivot = rng.choice(list(checker.FACTS_NEEDED)), one()
        zone = members if rng.random() < 0.2 else some_of(members)
        if rng.random() < 0.9:
            zone = zone | pivot & members if name == "guard" else zone & ~pivot
        if not zone:
            continue
        uses = [] if name == "leaf" else [near(zone & ~pivot, members & ~pivot)]
        if name == "split":
            uses.insert(0, near(zone | pivot & members, members))
        winners = rng.choice([one(), some_of(members), *(used.winners for used in uses * 2)])
        if name != "split":
            uses += [
                near(zone & ~(1 << z), members & ~(1 << z))
                for z in each(rng.choice((members, zone)))
            ]
        fact = Fact(rng.random() < 0.6, members, zone, winners & members)
        yield {
            "margins": margins,
            "voting_rule": rule,
            "rule": name,
            "fact": fact,
            "pivot": pivot,
            "uses": uses,
        }


def accepts(module, step):
    election = module.Election(step["margins"], step["voting_rule"])
    fact, uses = module.Fact(*step["fact"]), [module.Fact(*used) for used in step["uses"]]
    try:
        module.check_step(election, step["rule"], fact, step["pivot"], uses)
    except module.Refuted:
        return False
    return True


def random_margins(rng):
    size, spread = rng.randint(3, 6), rng.choice((1, 2, 4, 30))
    margins = [[0] * size for _ in range(size)]
    for a, b in itertools.combinations(range(size), 2):
        margins[a][b] = rng.randint(-spread, spread)
        margins[b][a] = -margins[a][b]
    return margins


def judged_steps(seed, elections=()):
    """Without end: a step, and whether its conclusion is true. Some are on the given elections."""
    rng = random.Random(seed)
    while True:
        given = elections and rng.random() < 0.1
        margins = rng.choice(elections) if given else random_margins(rng)
        rule = rng.choice(("sv", "ssv"))
        truth = Truth(margins, rule)
        for step in itertools.islice(random_steps(rng, margins, rule, truth), 40):
            yield step, truth.holds(step["fact"])


def find_forgeries(tries):
    from support import SEVEN

    saved = json.loads(FORGERIES.read_text()) if FORGERIES.exists() else {}
    found = {text: step for text, step in saved.items() if text in STEP_CONDITIONS}
    steps = judged_steps(0, [SEVEN.margins.tolist()])
    for step, true in itertools.islice(steps, tries):
        wanted = [text for text in STEP_CONDITIONS if text not in found or found[text]["true"]]
        if not wanted:
            break
        # A false conclusion is best. Until one turns up, a true one that is not proved will do.
        for text in () if accepts(checker, step) else wanted:
            better = text not in found or not true
            if better and accepts(weakened(text, STEP_CONDITIONS[text]), step):
                found[text] = step | {"true": true}
    lines = (f"{json.dumps(text)}: {json.dumps(step)}" for text, step in sorted(found.items()))
    FORGERIES.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print("No false step was found for:", wanted)


if __name__ == "__main__":
    find_forgeries(int(sys.argv[1]))
