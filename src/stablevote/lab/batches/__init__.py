"""Many files, one row of results each, kept true to the files as they change."""

from .run import Batch, run_batch
from .table import status_of

__all__ = ["Batch", "run_batch", "status_of"]
