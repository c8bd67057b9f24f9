"""Count and explain elections under Stable Voting and Simple Stable Voting.

The names in `__all__`, here and in `stablevote.qbf` and `stablevote.pref_voting`, are the public
interface. Each is imported on first use, so that `import stablevote` costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError
from .version import __version__

if TYPE_CHECKING:
    from . import pref_voting as pref_voting
    from . import qbf as qbf
    from .api import (
        Loaded,
        certify,
        count,
        draw,
        explain,
        load,
        rank,
        report,
        solve,
        stability,
        verify,
        write,
    )
    from .certificates import Certificate, NoCertificate, Verification
    from .election import (
        Battles,
        Caveat,
        FileRead,
        Profile,
        Reading,
        Realization,
        Tournament,
        realize,
    )
    from .engine import Interrupted, Progress, Result, Sparsity, Work, solve_many
    from .explanation import CriticalEdge, Explanation, Loss, Ranking, Reason, Score
    from .formats import Content, Inspection, Options, SavedLayout, inspect, read
    from .lab.api import (
        BatchRow,
        Estimate,
        ExperimentRow,
        OrderRow,
        batch,
        experiment,
        search_orders,
        summarise,
    )
    from .pictures import Report
    from .resampling import Share, Stability

__all__ = [
    "BatchRow",
    "Battles",
    "Caveat",
    "Certificate",
    "Content",
    "CriticalEdge",
    "Estimate",
    "ExperimentRow",
    "Explanation",
    "FileRead",
    "InputError",
    "Inspection",
    "Interrupted",
    "Loaded",
    "Loss",
    "NoCertificate",
    "Options",
    "OrderRow",
    "Profile",
    "Progress",
    "Ranking",
    "Reading",
    "Realization",
    "Reason",
    "Report",
    "Result",
    "SavedLayout",
    "Score",
    "Share",
    "Sparsity",
    "Stability",
    "Tournament",
    "Verification",
    "Work",
    "__version__",
    "batch",
    "certify",
    "count",
    "draw",
    "experiment",
    "explain",
    "inspect",
    "load",
    "rank",
    "read",
    "realize",
    "report",
    "search_orders",
    "solve",
    "solve_many",
    "stability",
    "summarise",
    "verify",
    "write",
]

# Searched in this order, the lightest first, so that a name loads little that it does not need.
_HOMES = (
    "election",
    "engine",
    "api",
    "formats",
    "explanation",
    "resampling",
    "pictures",
    "certificates",
    "lab.api",
)


def _load(name: str) -> object:
    if name in ("qbf", "pref_voting"):
        return import_module(f".{name}", __name__)
    if name in __all__:
        for home in _HOMES:
            module = import_module(f".{home}", __name__)
            if name in module.__all__:
                return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name
    __getattr__ = _load
