"""Users' text, made safe to print, store and typeset."""

import re
import unicodedata

_UNSHOWABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f"  # control codes, but for the tab and the line feed
    r"\u2028-\u202e\u2066-\u2069"  # separators, and marks that reverse what follows
    r"\ud800-\udfff\ufffe\uffff]"  # what UTF-8 or XML cannot hold
)
_EMPTY_GLYPHS = "\u115f\u1160\u2800\u3164\uffa0"  # Hangul's fillers and Braille's blank count as letters or signs


def _escape(found: re.Match[str]) -> str:
    code = ord(found[0])
    if 0xDC80 <= code <= 0xDCFF:  # Python's stand-in for a byte that was not UTF-8
        code -= 0xDC00
    return f"\\x{code:02x}" if code <= 0xFF else f"\\u{code:04x}"


def printable(text: str) -> str:
    """Each character that a terminal would obey, or a file could not hold, is spelled as in Python."""
    return _UNSHOWABLE.sub(_escape, text.replace("\r\n", "\n"))


def is_blank(text: str) -> bool:
    """Whether the text shows nothing: it has only spaces, format codes and marks that need a letter to sit on."""
    invisible = ("Zs", "Zl", "Zp", "Cc", "Cf", "Mn", "Me")
    return all(unicodedata.category(each) in invisible or each in _EMPTY_GLYPHS for each in text)


def printable_line(text: str) -> str:
    return printable(text).replace("\n", " ").replace("\t", " ")


def counted(count: int, noun: str) -> str:
    """Such as "1 draw" and "1,000 draws"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def plain_error(error: str) -> str:
    """A method's stated error, for a reader who does not know the term u-error, which is the greatest |F(x) − u|."""
    return error.replace("u-error", "error in probability")
