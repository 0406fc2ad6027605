"""The R package Runuran."""

import numpy as np

from betabench.model.shapes import Case
from betabench.subjects.base import Source
from betabench.subjects.peers.unuran import PINV_ERROR
from betabench.subjects.r.base import RSubject
from betadraw.harness import SetupError


class Runuran(RSubject):
    """The study's own NINIGL."""

    error = PINV_ERROR

    def __init__(self) -> None:
        super().__init__("runuran", "R Runuran", "Runuran", ("fixed",))

    def _generator(self, case: Case) -> str:
        return "local({ library(Runuran); compiler::cmpfun(function(n, a, b) ur(pinvd.new(udbeta(a, b)), n)) })"

    def source(self, case: Case) -> Source:
        draw = super().source(case)

        def draw_or_refuse(size: int, rng: np.random.Generator) -> np.ndarray:
            try:
                values: np.ndarray = draw(size, rng)
            except RuntimeError as error:
                if "UNU.RAN" not in str(error):
                    raise
                raise SetupError("the set-up of Runuran fails: it gave up") from None
            return values

        return draw_or_refuse


SUBJECTS = [Runuran().declaring("the original NINIGL from R, as the study called it", stand_in="pinv")]
