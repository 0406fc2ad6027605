"""The harness. Its Python interface is `load`; docs/contributing.md has a map of its folders."""

import importlib.metadata
import importlib.util
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from betabench.analyse.results import Results

__all__ = ["load"]
_Folder = str | os.PathLike[str]


def load(*folders: _Folder | Iterable[_Folder]) -> "Results":
    """Read measurements as tidy pandas tables: `runs`, `cells` and `verdicts`.

    Parameters
    ----------
    *folders : path, or list of paths
        Folders of results, or single runs. With none, it reads the published runs, which ship with betabench.

    Raises
    ------
    FileNotFoundError
        If a folder holds no finished run. A damaged run is skipped, with a warning.

    Examples
    --------
    >>> import betabench
    >>> cells = betabench.load().cells
    >>> table = cells.query("experiment == 'table07' and engine == 'r'")
    >>> len(table.pivot_table("value", ["alpha", "beta"], ["machine", "method"])) > 20
    True
    """
    from betabench.analyse.results import read_results  # a timing worker imports this file, and must not get pandas
    from betabench.papers import PAPERS

    groups = ([each] if isinstance(each, str | os.PathLike) else each for each in folders)
    paths = [Path(folder).expanduser() for group in groups for folder in group]
    return read_results(paths if folders else None, PAPERS)


def _version_in(folder: Path) -> str | None:
    file = folder / "VERSION"
    return file.read_text(encoding="utf-8").strip() if file.is_file() else None


def library_mismatch() -> str | None:
    """Why the betadraw that would be imported will not do, if it is not of this version.

    Both distributions hold the library's files, so installing or removing betadraw changes them under betabench.
    The library's version is read from its folder, since the installer's records may then disagree with it.
    """
    checkout = Path(__file__).resolve().parents[1]  # an editable install's record may be older than its files
    wanted = _version_in(checkout / "algorithms" / "betadraw") or importlib.metadata.version("betabench")
    spec = importlib.util.find_spec("betadraw")
    if spec is None or spec.origin is None:  # the cached kernels outlive an uninstall, and leave a bare folder
        found = "none is installed"
    else:
        folder = Path(spec.origin).parent
        version = _version_in(folder)
        if version == wanted:
            return None
        found = f"{folder} holds {version or 'another version'}"
    return (
        f"betabench {wanted} needs betadraw {wanted}, but {found}. "
        "Run 'pip uninstall betadraw betabench', and install betabench again; it includes betadraw."
    )
