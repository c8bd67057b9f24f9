"""Ballots and tournaments. Nothing here knows of files or engines."""

from .battles import Battles
from .mcgarvey import Realization, realize
from .profile import Profile
from .reading import Caveat, FileRead, Reading
from .tournament import Tournament
from .values import Candidate, Unranked

Election = Profile | Tournament

__all__ = [
    "Battles",
    "Candidate",
    "Caveat",
    "Election",
    "FileRead",
    "Profile",
    "Reading",
    "Realization",
    "Tournament",
    "Unranked",
    "realize",
]
