"""Beta variates and Dirichlet vectors: a fast exact default, and the published generators behind one interface."""

from betadraw._beta import beta
from betadraw._dirichlet import dirichlet
from betadraw._method import Method, methods
from betadraw._sampler import Sampler

__all__ = ["Method", "Sampler", "beta", "dirichlet", "methods"]
