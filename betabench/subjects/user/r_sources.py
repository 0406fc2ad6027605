"""What a user's R file depends on, as far as its text says: the files that it sources, and packages."""

import os
import re
from pathlib import Path

from betabench.subjects.hashes import file_hash, r_statements
from betabench.subjects.user.sources import Sources

_SOURCED = re.compile(r"""(?<!\S)source \( (?:file = )?["']([^"'\\]+)["'] [,)]""")
_HIDES_CODE = re.compile(
    r"(?<!\S)(source|sys\.source|setwd|parse|dget|load|readRDS|load_all|dyn\.load|sourceCpp|system2?|pipe) \(|"
    r"(?<!\S)chdir =|[(,] (FUN = )?source [,)]"
)
_PACKAGE = re.compile(r"""(?<!\S)(?:(?:library|require|requireNamespace) \( ["']?([\w.]+)|([\w.]+) : :)""")


def r_sources(script: Path) -> tuple[Sources, list[str]]:
    """With the names of the packages. Paths are from the script's folder, in which it runs."""
    found, packages, waiting = Sources(), set[str](), [script]
    while waiting:
        if (file := waiting.pop()) in found.hashes:
            continue
        if not os.path.isfile(file):
            found.complete = False
            continue
        found.hashes[file] = file_hash(file)
        code = " ".join(token for each in r_statements(file.read_text("utf-8", "replace")) for token in each)
        waiting += [Path(os.path.normpath(script.parent / os.path.expanduser(each))) for each in _SOURCED.findall(code)]
        found.complete &= not _HIDES_CODE.search(_SOURCED.sub("", code))
        packages |= {attached or named for attached, named in _PACKAGE.findall(code)}
    return found, sorted(packages)
