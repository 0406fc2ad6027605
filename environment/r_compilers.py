"""Letting the pinned R build packages. It names conda-forge's compilers, which are not installed."""

from pathlib import Path

_C_STANDARDS = {"CC": "", "CC90": "gnu90", "CC99": "gnu99", "CC17": "gnu17", "CC23": "gnu2x"}
_CXX_COMPILERS = ("CXX11", "CXX14", "CXX17", "CXX20", "CXX23", "CXX26")
"""R adds the standard to each of these itself."""
_OTHERS = {"CXX": "c++ -std=gnu++17", "FC": "gfortran", "AR": "ar", "RANLIB": "ranlib", "NM": "nm"}


def _write_if_changed(path: Path, text: str) -> None:
    if not path.is_file() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def use_system_compilers(prefix: Path) -> None:
    """Write the site's Makevars, which a user's own ~/.R/Makevars still overrides."""
    home = prefix / "lib" / "R"
    if not (home / "etc" / "Makeconf").is_file():  # Windows keeps it elsewhere, and builds with Rtools
        return
    programs = {name: f"cc -std={standard}" if standard else "cc" for name, standard in _C_STANDARDS.items()}
    programs |= dict.fromkeys(_CXX_COMPILERS, "c++") | _OTHERS
    _write_if_changed(home / "etc" / "Makevars.site", "".join(f"{name} = {each}\n" for name, each in programs.items()))
    # With this, R's headers use a form of enum that GCC before 13 refuses. The plain form has the same size.
    header = home / "include" / "Rconfig.h"
    _write_if_changed(header, header.read_text(encoding="utf-8").replace("#define HAVE_ENUM_BASE_TYPE 1\n", ""))
