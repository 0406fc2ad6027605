"""The methods of methods.R, as styles.R rewrites them. Each is named for its method and style, as ba-per-call is."""

import functools
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from betabench.model.facts import Facts
from betabench.model.shapes import Case
from betabench.subjects.r.methods import RMethod
from betabench.subjects.r.session import Session, session
from betadraw import harness

STYLES = Path(__file__).with_name("styles.R")
OLDER_R = "BETABENCH_OLDER_RSCRIPT"


class Style(NamedTuple):
    name: str
    words: str
    methods: str
    rewriting: str = "style_plain"
    """Its function in styles.R."""
    compiled: bool = True
    slowness: float = 1.0
    """About how many times as long it takes, so that its check takes no longer."""
    whole_session: bool = False


@functools.cache
def _defined(r: Session, name: str, original: str, rewriting: str, compiled: bool) -> str:
    r.compiled(original)
    r.evaluate(f"if (!exists('restyle')) eval(parse(text = {json.dumps(STYLES.read_text('utf-8'))}), globalenv()); 1")
    return r.evaluate(f"restyle('{name}', '{original}', {rewriting}, {str(compiled).upper()})")


class StyledMethod(RMethod):
    def __init__(self, method: str, style: Style) -> None:
        self._plain = RMethod(harness.find(method))
        super().__init__(harness.find(method))
        self.name, self.label = f"{method}-{style.name}", f"{self.label} ({style.name})"
        self._rewriting, self._compiled, self._slowness = style.rewriting, style.compiled, style.slowness
        summary = f"{self._plain.label} in R, with {style.words}"
        self.facts: Facts = replace(
            self._plain.facts, summary=summary, restyles=method, style=style.words, whole_session=style.whole_session
        )

    def code_files(self) -> list[Path]:
        return [*super().code_files(), STYLES]

    def steps(self, case: Case) -> float:
        return self._plain.steps(case) * self._slowness

    def _generator(self, case: Case) -> str:
        name = f"draw_{self.name}".replace("-", "_")
        return _defined(self.session, name, self._function, self._rewriting, self._compiled)


def _older_rscript() -> str:
    found = shutil.which(os.environ.get(OLDER_R, ""))
    return os.path.abspath(found) if found else ""


class InOlderR(StyledMethod):
    @property
    def session(self) -> Session:
        return session(_older_rscript())

    def missing(self) -> str | None:
        return None if _older_rscript() else f"{OLDER_R} does not name the Rscript of an older R"

    def libraries(self, engine: str) -> dict[str, str]:
        return {"older-r": self.session.evaluate("format(getRversion())")}


_ALL = "select sort johnk bisection b2p b2pe b4pe ba bb bc bn bnm bs sw1 sw2"
_DISPUTED = "ba b2pe b4pe"
_STYLES = [
    Style("swap", "a swap function", "select", "style_swap", slowness=4),
    Style("per-call", "one call for each variate", _ALL, "style_per_call", slowness=2),
    Style("uncompiled", "the byte-code compiler off", _ALL, compiled=False, slowness=2),
    Style("paired", "two uniforms from one call", _DISPUTED, "style_paired"),
    Style("pooled", "uniforms drawn beforehand", _DISPUTED, "style_pooled"),
    Style("setup-inside", "the set-up inside the loop", _DISPUTED, "style_setup_inside", slowness=2),
    Style("helper", "a function for the density", _DISPUTED, "style_helper"),
]
SUBJECTS = [
    *(StyledMethod(method, style) for style in _STYLES for method in style.methods.split()),
    *(InOlderR(method, Style("older-r", "an older R", _DISPUTED, whole_session=True)) for method in _DISPUTED.split()),
]
