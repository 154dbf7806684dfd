"""Exact certificates of banks and bases, and the analysis of a bank."""

from wavesym.verify.analysis import Analysis, analyze
from wavesym.verify.certificate import Certificate, Check
from wavesym.verify.members import member
from wavesym.verify.whole import certify

__all__ = ["Analysis", "Certificate", "Check", "analyze", "certify", "member"]
