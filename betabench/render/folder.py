"""Writing rendered files into a folder that may hold others."""

import contextlib
from pathlib import Path

from betabench.model.errors import InputError
from betabench.store.files import write_bytes


def _written_before(manifest: Path) -> set[str]:
    return set(manifest.read_text(encoding="utf-8", errors="replace").splitlines()) if manifest.is_file() else set()


def _list_files(manifest: Path, names: set[str]) -> None:
    write_bytes(manifest, "".join(f"{name}\n" for name in sorted(names)).encode())


def _remove(out: Path, name: str) -> None:
    if (path := out / name).is_file() and path.resolve().is_relative_to(out.resolve()):
        path.unlink()
        with contextlib.suppress(OSError):  # the folder goes only once it is empty
            path.parent.rmdir()


def write_files(files: dict[str, bytes], out: Path, manifest: str) -> None:
    """The manifest lists what the last rendering wrote, so that only those files are ever replaced or removed."""
    ours = _written_before(out / manifest)
    changed = [name for name in files if not (out / name).is_file() or (out / name).read_bytes() != files[name]]
    if theirs := [name for name in changed if name not in ours and (out / name).exists()]:
        raise InputError(
            f"{out / theirs[0]} was not written by betabench, and would be overwritten; "
            "move it, or give --out another folder"
        )
    out.mkdir(parents=True, exist_ok=True)
    _list_files(out / manifest, ours | files.keys())  # first, so that an interrupted rendering knows its own files
    for name in changed:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        write_bytes(out / name, files[name])
    for name in ours - files.keys():
        _remove(out, name)
    _list_files(out / manifest, set(files))
