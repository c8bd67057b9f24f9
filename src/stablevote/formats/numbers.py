"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal as Digits
from fractions import Fraction

from ..election.values import Exact, exact
from ..errors import InputError, option, quoted
from .source import Decimal

ORDINAL = (
    "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|eleventh|twelfth|thirteenth"
    "|fourteenth|fifteenth|sixteenth|seventeenth|eighteenth|nineteenth|twentieth"
)
RANK_WORD = r"(?:rank(?:ing)?|choice|pref(?:erence)?|place|position|priority)"

# A label with a digit in it is a rank in any language, on the evidence of the cells around it.
# These lists are for ranks that are spelled out, and for tables too small to give evidence.
_FOREIGN_ORDINALS = (
    "primer[oa]?|erste?[rs]?|premier|premi[èe]re|第一",
    "segund[oa]|zweite?[rs]?|deuxi[èe]me|seconde?|第二",
    "tercer[oa]?|dritte?[rs]?|troisi[èe]me|第三",
    "cuart[oa]|vierte?[rs]?|quatri[èe]me|第四",
    "quint[oa]|fünfte?[rs]?|cinqui[èe]me|第五",
    "sext[oa]|sechste?[rs]?|sixi[èe]me|第六",
    "s[ée]ptim[oa]|siebte?[rs]?|septi[èe]me|第七",
    "octav[oa]|achte?[rs]?|huiti[èe]me|第八",
    "noven[oa]|neunte?[rs]?|neuvi[èe]me|第九",
    "d[ée]cim[oa]|zehnte?[rs]?|dixi[èe]me|第十",
)
FOREIGN_ORDINAL = "|".join(_FOREIGN_ORDINALS)
FOREIGN_RANK_WORD = (
    r"(?:opci[óo]n|preferencia|lugar|puesto|wahl|wunsch|platz|rang|präferenz|priorität|choix|v[œo]e?u"
    r"|préférence|opção|scelta|keuze|志[愿願]|希望|选择|位|순?위|지망)"
)
SUFFIX = r"st|nd|rd|th|\.?[º°ª]|\.|[eè]re?|[eè]me|e|ra|da"

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?", re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_ANY_RANK_WORD = rf"(?:{RANK_WORD}|{FOREIGN_RANK_WORD})"
_RANK = re.compile(
    # "Opción 2" is a candidate, as "Option 2" is; "2ª opción" is a rank.
    rf"(?:(?:{RANK_WORD}|platz|rang|puesto)\s?)?#?(\d{{1,9}}|{ORDINAL}|{FOREIGN_ORDINAL})"
    rf"(?:st|nd|rd|th|\.?[º°ª]|[eè]re?|[eè]me|(?:{SUFFIX})(?=\s?{_ANY_RANK_WORD}))?"
    rf"(?:\s?{_ANY_RANK_WORD})?(?:\s?\(\D*\)|\s[-–=:]\s\D*)?"
)
_LABELLED_SCORE = re.compile(r"(\d{1,9})(?:\s?(?:stars?|points?|pts?)|\s?\(\D*\)|\s[-–=:]\s\D*)")


class Numbers:
    """Reads one file's numbers. Only `1.234` and `1,234` depend on its decimal mark."""

    def __init__(self, decimal: Decimal | None = None, *, trust_point: bool = True) -> None:
        self._mark = {"point": ".", "comma": ",", None: None}[decimal]
        self._trust_point = trust_point

    @property
    def point_is_decimal(self) -> bool:
        return self._mark == "." or (self._mark is None and self._trust_point)

    def learn(self, cells: Iterable[str]) -> None:
        """Takes the decimal mark from the first number that can be read only one way."""
        for cell in cells if self._mark is None else ():
            found = re.fullmatch(r"[+-]?\d+([.,])\d+", text := cell.strip())
            if found and not _EITHER.fullmatch(text):
                self._mark = found[1]
                return

    def maybe(self, text: str) -> Exact | None:
        text = text.strip().replace("−", "-")
        if len(text) > 100:
            return None
        if text.isascii() and text.isdigit():
            return int(text)
        if either := _EITHER.fullmatch(text):
            if self._mark is None and not (either[1] == "." and self._trust_point):
                raise InputError(
                    f"{quoted(text)} may be a decimal or in the thousands;"
                    f" give {option('decimal', 'point')} or {option('decimal', 'comma')}"
                )
            if either[1] != (self._mark or "."):
                text = text.replace(either[1], "")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
        if not _PLAIN.fullmatch(text) or abs(float(text)) > 1e200:
            return None
        return exact(Fraction(text))

    def read(self, text: str, what: str) -> Exact:
        value = self.maybe(text)
        if value is None:
            raise InputError(f"the {what} {quoted(text.strip())} is not a finite number")
        return value

    def count(self, text: str) -> Exact:
        """A number from 0 up, or a fraction such as `3/2`, as VoteKit writes weights."""
        if found := re.fullmatch(r"(\d{1,100})/([1-9]\d{0,100})", text.strip()):
            return exact(Fraction(int(found[1]), int(found[2])))
        value = self.read(text, "count")
        if value < 0:
            raise InputError(f"the count {text.strip()} is negative")
        return value

    def rank(self, text: str) -> Exact | None:
        """`2`, `2.0`, `2nd`, `Second choice`, `Rank 2` or `2 (good)`."""
        if found := _RANK.fullmatch(" ".join(text.lower().split())):
            return ordinal(found[1])
        return self.maybe(text)

    def score(self, text: str) -> Exact | None:
        """A number, a percentage, or several metrics such as `93.9/91.8`, which are averaged."""
        if labelled := _LABELLED_SCORE.fullmatch(text.lower()):
            return int(labelled[1])
        parts = [part.strip().removesuffix("%") for part in text.split("/")]
        values = [self.maybe(part) for part in parts if part.lower() != "nan"]
        known = [value for value in values if value is not None]
        return exact(Fraction(sum(known), len(known))) if known and None not in values else None


def is_number(text: str) -> bool:
    return Numbers("point").score(text) is not None


def ordinal(word: str) -> int:
    if word.isdecimal():
        return int(word)
    if word in (english := ORDINAL.split("|")):
        return english.index(word) + 1
    return next(i for i, forms in enumerate(_FOREIGN_ORDINALS, 1) if re.fullmatch(forms, word))


def whole(text: str, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", text := text.strip()):
        raise InputError(f"the {what} {quoted(text)} is not a whole number")
    return int(text)


def decimal_text(value: Exact) -> str | None:
    """The value written out exactly, or None if it has no short decimal form."""
    if value.denominator == 1:
        return str(value.numerator)
    text = f"{Digits(value.numerator) / Digits(value.denominator):f}"
    return text if Fraction(text) == value else None
