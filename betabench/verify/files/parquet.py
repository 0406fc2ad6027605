"""Parquet files, if pyarrow is installed. Every row is read, and a null is NaN."""

from collections.abc import Iterator
from typing import IO

import numpy as np

from betabench.model.errors import InputError
from betabench.verify.files.reading import Reading, chosen_columns, column_names, missing_reader
from betabench.verify.precision import Floats
from betabench.verify.sampling import CHUNK


def read(file: IO[bytes], column: str | None) -> Reading:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise missing_reader("a Parquet file", "pyarrow") from None
    try:
        table = pyarrow.parquet.ParquetFile(file)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"it is a damaged Parquet file ({error})") from None
    names, types = table.schema_arrow.names, table.schema_arrow.types
    floats = [place for place, each in enumerate(types) if each in (pyarrow.float32(), pyarrow.float64())]
    chosen = chosen_columns(column, names, floats)
    if chosen[0] not in floats:
        raise InputError(f"its column {column!r} is of type {types[chosen[0]]}; save it as float64 or float32")

    def chunks() -> Iterator[Floats]:
        try:
            for batch in table.iter_batches(max(1, CHUNK // len(chosen)), columns=[names[place] for place in chosen]):
                columns = [each.to_numpy(zero_copy_only=False) for each in batch.columns]
                yield np.column_stack(columns).astype(np.float64).ravel()
        except (pyarrow.ArrowException, OSError) as error:
            raise InputError(f"it is a damaged Parquet file ({error})") from None

    return Reading(chunks(), f"column {column_names(names, chosen)}, in every row")
