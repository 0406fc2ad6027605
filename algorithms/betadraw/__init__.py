"""Beta variates and Dirichlet vectors: a fast exact default, and the published generators behind one interface."""

import sys

from betadraw import _in_numba
from betadraw._beta import beta
from betadraw._dirichlet import dirichlet
from betadraw._generator import Generator
from betadraw._method import Method, methods
from betadraw._sampler import Sampler

__all__ = ["Generator", "Method", "Sampler", "beta", "dirichlet", "methods"]

if "numba" in sys.modules:  # it may have read its entry points already, or betadraw may not be installed
    _in_numba.register()
