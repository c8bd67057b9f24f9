"""The definitions as the paper states them, with ties: slow, obvious, and the tests' oracle."""

from .definitions import RULE_NAMES, Definition, Rule, defeats, smith_set, undefeated

__all__ = ["RULE_NAMES", "Definition", "Rule", "defeats", "smith_set", "undefeated"]
