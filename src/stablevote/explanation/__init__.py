"""Why an election came out as it did: critical edges, elimination orders and rankings."""

from .build import explain
from .model import Explanation
from .parts import CriticalEdge, Loss, Reason
from .ranking import Ranking, rank
from .scores import Score

__all__ = ["CriticalEdge", "Explanation", "Loss", "Ranking", "Reason", "Score", "explain", "rank"]
