"""The R package gtools."""

from betabench.subjects.r.base import dirichlet_package

SUBJECTS = [dirichlet_package("gtools")]
