"""R's own generator."""

from betabench.model.facts import Role
from betabench.subjects.r.base import RSubject

SUBJECTS = [
    RSubject("r", "R rbeta", "stats", ("fixed", "varying")).declaring(
        "R's built-in rbeta", role=Role.BUILT_IN, chooses=True, library="R's rbeta", place=6, stand_in="numpy"
    )
]
