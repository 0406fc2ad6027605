"""The R package MCMCpack."""

from betabench.subjects.r.base import dirichlet_package

SUBJECTS = [dirichlet_package("MCMCpack")]
