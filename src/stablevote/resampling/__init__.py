"""How firm is the winner? The same election, counted again on resampled ballots or battles."""

from .population import can_resample
from .sampling import SAMPLES, STEP_LIMIT, Resampling, SampleProgress, stability
from .shares import Share, Stability

__all__ = [
    "SAMPLES",
    "STEP_LIMIT",
    "Resampling",
    "SampleProgress",
    "Share",
    "Stability",
    "can_resample",
    "stability",
]
