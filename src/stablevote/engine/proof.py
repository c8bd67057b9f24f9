"""The search's proof of an election's winners. docs/certificates.md gives the rules."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias, cast

from .. import _native

Inference: TypeAlias = Literal["leaf", "guard", "grow", "split"]
Kind: TypeAlias = Literal["only", "some"]


@dataclass(frozen=True, slots=True)
class Step:
    """A fact about every set between `zone` and `members`. In a set, bit i is candidate i."""

    rule: Inference
    kind: Kind
    """Whether only `winners` win each of those sets, or at least one of them does."""
    members: int
    zone: int
    winners: int
    pivot: int | None
    """The candidate whom a guard or a split removes."""
    uses: tuple[int, ...]
    """The places of earlier steps."""


@dataclass(frozen=True, slots=True)
class Proof:
    winners: tuple[int, ...]
    steps: tuple[Step, ...]
    conclusion: tuple[int, ...]
    """The places of the steps that give the winners."""


def proof_of(native: _native.Proof) -> Proof:
    steps = tuple(
        Step(
            rule=cast(Inference, step.rule.name),
            kind=cast(Kind, step.claim.name),
            members=int.from_bytes(step.members, "little"),
            zone=int.from_bytes(step.zone, "little"),
            winners=int.from_bytes(step.winners, "little"),
            pivot=None if step.pivot < 0 else step.pivot,
            uses=tuple(step.uses),
        )
        for step in native.steps
    )
    return Proof(tuple(native.winners), steps, tuple(native.conclusion))
