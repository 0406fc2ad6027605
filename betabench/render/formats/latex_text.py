"""Any text as LaTeX that a default article can set, and about how wide it comes out."""

import functools
import re
import unicodedata

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau"
_CAPITALS = dict(
    zip("ΓΔΘΛΞΠΣΦΨΩ", ["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega"], strict=True)
)
_MATHS = {
    **{chr(ord("α") + index): name for index, name in enumerate(f"{_GREEK} upsilon phi chi psi omega".split())},
    **_CAPITALS,
    **{"µ": "mu", "≥": "geq", "≤": "leq", "≠": "neq", "×": "times", "÷": "div", "±": "pm", "≈": "approx"},
    **{"·": "cdot", "→": "rightarrow", "←": "leftarrow", "√": "surd", "∞": "infty", "∈": "in", "∼": "sim"},
}
_SPELLINGS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: "$o$" if name == "o" else f"$\\{name}$" for character, name in _MATHS.items()},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "*": "{*}", "–": "--", "—": "---"},
    **{"−": "$-$", "†": r"$\dagger$", "…": r"\ldots{}", "²": "$^2$", "³": "$^3$", "°": r"$^\circ$"},
    **{"“": "``", "”": "''", "‘": "`", "’": "'", '"': "''", "ß": r"\ss{}", "ø": r"\o{}", "ł": r"\l{}", "æ": r"\ae{}"},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_OPENING_QUOTE = re.compile(r'(?<![^\s(])"(?=\S)')
_LONGEST_WORD = 14
"""A longer word may break anywhere."""
_WIDEST_WORD_IN_PARAGRAPH = 200.0
_MOST_CHARACTERS = 330


@functools.cache
def _spelling(character: str) -> str:
    if character in _SPELLINGS or " " <= character <= "~":
        return _SPELLINGS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def words(text: str) -> list[str]:
    return _OPENING_QUOTE.sub("“", unicodedata.normalize("NFC", text)).split()


def _character_width(character: str) -> float:
    if "U+" in _spelling(character):
        return 42
    if character in ".,[]":
        return 2.5
    if character in " :;!'()|ijlft-":
        return 3.4
    if character in "MW—…":
        return 8.8
    if character in "mw%&#@+=<>" or character.isupper() or not character.isascii():
        return 7.2
    return 4.3 if character.isdigit() else 4.8


@functools.lru_cache(maxsize=1 << 14)
def width(text: str) -> float:
    """In points at \\footnotesize, erring on the wide side."""
    return sum(map(_character_width, text))


def clipped(text: str) -> str:
    """The text, cut short if it is too long for a caption or a cell."""
    while len(text) > _MOST_CHARACTERS or width(text) > 6 * _MOST_CHARACTERS:
        text = text[: min(_MOST_CHARACTERS - 1, len(text) * 9 // 10)] + "…"
    return text


def may_break(word: str) -> bool:
    return len(word) > _LONGEST_WORD or width(word) > 6 * _LONGEST_WORD


@functools.lru_cache(maxsize=1 << 14)
def latex_text(text: str) -> str:
    return " ".join((r"\allowbreak{}" if may_break(word) else "").join(map(_spelling, word)) for word in words(text))


@functools.lru_cache(maxsize=1 << 8)
def latex_paragraph(text: str) -> str:
    """Text for the whole width of a page, where only a far longer word needs to break."""
    return " ".join(
        latex_text(word) if width(word) > _WIDEST_WORD_IN_PARAGRAPH else "".join(map(_spelling, word))
        for word in words(text)
    )
