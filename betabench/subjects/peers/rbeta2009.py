"""The R package rBeta2009."""

from betabench.subjects.r.base import RSubject, dirichlet_package

SUBJECTS = [
    RSubject("rbeta2009", "R rBeta2009", "rBeta2009", ("fixed",)).declaring("the R package rBeta2009"),
    dirichlet_package("rBeta2009"),
]
