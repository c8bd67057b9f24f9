"""Proofs of who wins. `checker.py` stands alone, and trusts nothing else in the package."""

from .making import Certificate, NoCertificate, certify
from .verifying import Verification, verify

__all__ = ["Certificate", "NoCertificate", "Verification", "certify", "verify"]
