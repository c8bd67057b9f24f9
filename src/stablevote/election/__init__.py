"""Ballots and tournaments. Nothing here knows of files or engines."""

from .mcgarvey import Realization, realize
from .profile import Profile
from .reading import Reading
from .tournament import Tournament
from .values import Candidate, Unranked

Election = Profile | Tournament

__all__ = [
    "Candidate",
    "Election",
    "Profile",
    "Reading",
    "Realization",
    "Tournament",
    "Unranked",
    "realize",
]
