"""Plots as reproducible PDF, with TrueType fonts inside, as journals ask."""

import atexit
import functools
import io
import shutil
import tempfile
import warnings
from pathlib import Path

import matplotlib
from fontTools import subset
from matplotlib.font_manager import findfont
from matplotlib.text import Text

from betabench.render.plots.style import Drawing, plot_settings

_LATIN, _GREEK = range(0x20, 0x100), range(0x391, 0x3CA)
_USUAL_CHARACTERS = {*_LATIN, *_GREEK, *map(ord, "–—−…†≈≤≥")}


@functools.cache
def _small_font(path: str) -> Path:
    """A copy of a font with only the usual characters. Embedding from the whole font takes four times as long."""
    options = subset.Options(hinting=False, legacy_kern=True, drop_tables=["GSUB", "GPOS", "GDEF", "MATH", "FFTM"])
    folder = Path(tempfile.mkdtemp(prefix="betabench-font-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=_USUAL_CHARACTERS)
    with subset.load_font(path, options) as font:
        subsetter.subset(font)
        font.save(folder / Path(path).name)
    return folder / Path(path).name


def _use_small_font(text: Text) -> None:
    """Text with an unusual character keeps the whole font."""
    whole = text.get_fontproperties()
    if whole.get_file() is None and set(map(ord, text.get_text().replace("\n", ""))) <= _USUAL_CHARACTERS:
        small = whole.copy()  # matplotlib caches its search under the original, so that must not change
        small.set_file(_small_font(str(findfont(whole))))
        text.set_fontproperties(small)


def as_pdf(drawing: Drawing, description: str) -> bytes:
    figure, out = drawing.figure, io.BytesIO()
    with plot_settings(), matplotlib.rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a character that the font lacks becomes a box
        figure.set_layout_engine(None)  # drawing the SVG has laid it out
        for text in figure.findobj(Text):
            _use_small_font(text)
        metadata = {"Subject": description, "CreationDate": None, "Creator": None, "Producer": None}
        figure.savefig(out, format="pdf", metadata=metadata)
    return out.getvalue()
