"""The modules that hold compiled kernels. Importing one compiles it, so each is imported only when first used."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["controls", "gamma_ratio", "gamma_shares", "sticks", "strip_table", "strips"]

if TYPE_CHECKING:
    from betadraw._auto import controls, gamma_ratio, gamma_shares, sticks, strip_table, strips


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(name)
    module = globals()[name] = importlib.import_module(f"betadraw._auto.{name}")
    return module
