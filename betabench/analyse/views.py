"""Which views of a timing experiment have something of their own to show."""

import functools

from betabench.analyse.benches import Study
from betabench.model.engines import OTHER_LANGUAGES, VIEWS


@functools.lru_cache(maxsize=512)
def view_groups(study: Study) -> list[tuple[str, ...]]:
    """The measured views. Those that hold the very same cells, as a table of library methods does, share a group."""
    columns = [series.column for series in study.series]
    engines = {column.engine for column in columns if not column.every_view} - {"library", *OTHER_LANGUAGES}
    if not engines and study.view("compiled"):
        engines = {"python", "compiled"} if study.declared.page == "tables" else {"compiled"}
    for engine in OTHER_LANGUAGES:
        if any(series.installed for series in study.view(engine) if not series.column.every_view):
            engines.add(engine)
    groups: dict[tuple[object, ...], tuple[str, ...]] = {}
    for view in (view for view in VIEWS if view in engines):
        cells = tuple(study.view(view))
        groups[cells] = (*groups.get(cells, ()), view)
    return list(groups.values())
