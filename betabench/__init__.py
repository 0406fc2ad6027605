"""The harness. docs/contributing.md has a map of its folders."""

import importlib.metadata
import importlib.util
from pathlib import Path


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
