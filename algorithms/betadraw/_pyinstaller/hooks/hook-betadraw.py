"""Methods and kernels are imported by name, which PyInstaller cannot follow."""

from PyInstaller.utils.hooks import collect_submodules  # type: ignore

_FOR_BUILDING = ("betadraw._prebuilt.build", "betadraw._prebuilt.emit", "betadraw._pyinstaller")

hiddenimports = collect_submodules("betadraw", lambda name: not name.startswith(_FOR_BUILDING))
