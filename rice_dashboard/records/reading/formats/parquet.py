"""Parquet files. A column is read in batches, and only as far as it is wanted."""

import re
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rice_dashboard.records.reading.formats.libraries import reading_of, require_library
from rice_dashboard.records.reading.formats.variables import Index, Variable, variable_sheets
from rice_dashboard.records.reading.sheets import Sheet
from rice_dashboard.records.reading.table import (
    require_few_columns,
    require_few_samples,
    require_small_unpacked,
)

if TYPE_CHECKING:
    import pyarrow as pa
    import pyarrow.parquet as pq

_BATCH = 65_536  # rows
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d\S{0,20})?")


def parquet_sheets(data: bytes) -> list[Sheet]:
    require_library("pyarrow", "a Parquet file")
    import pyarrow as pa
    import pyarrow.parquet as pq

    variables = []
    with reading_of("Parquet file"):
        file = pq.ParquetFile(pa.BufferReader(data))
        metadata = file.metadata
        require_few_samples(metadata.num_rows)
        require_few_columns(metadata.num_columns, remedy="Save fewer.")
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        require_small_unpacked(sum(group.total_byte_size for group in groups), "a Parquet file")

        for field in file.schema_arrow:
            dtype = _numpy_type(file, field)
            if dtype is not None:
                read = partial(_read, file, field.name, dtype)
                attributes = _decoded(field.metadata)
                variables.append(
                    Variable(field.name, (metadata.num_rows,), dtype, read, attributes=attributes)
                )
        return variable_sheets(variables, "Parquet file", {"": _decoded(metadata.metadata)})


def _decoded(metadata: dict[bytes, bytes] | None) -> dict[str, bytes]:
    return {key.decode(errors="replace"): value for key, value in (metadata or {}).items()}


def _numpy_type(file: "pq.ParquetFile", field: "pa.Field") -> np.dtype | None:
    """Give the type in which a column is read, or None if it holds neither numbers nor times."""
    from pyarrow import types

    kind = field.type
    if types.is_floating(kind) or types.is_integer(kind) or types.is_decimal(kind):
        return np.dtype("f4" if types.is_float32(kind) else "f8")
    if types.is_timestamp(kind):
        return np.dtype(f"M8[{kind.unit}]")
    if types.is_duration(kind):
        return np.dtype(f"m8[{kind.unit}]")
    if types.is_date(kind):
        return np.dtype("M8[ms]")
    if _is_text(kind) and file.metadata.num_rows:
        first = next(file.iter_batches(1, columns=[field.name], use_threads=False)).column(0)
        if _ISO_DATE.fullmatch(first[0].as_py() or ""):
            return np.dtype("M8[us]")
    return None


def _is_text(kind: "pa.DataType") -> bool:
    from pyarrow import types

    return types.is_string(kind) or types.is_large_string(kind)


def _read(file: "pq.ParquetFile", name: str, dtype: np.dtype, index: Index) -> np.ndarray:
    start, stop, _ = index[0].indices(file.metadata.num_rows)
    values = np.empty(stop - start, dtype)
    filled = 0
    for batch in _batches_from(file, name, start):
        wanted = batch[: values.size - filled]
        values[filled : filled + len(wanted)] = _as_array(wanted)
        filled += len(wanted)
        if filled == values.size:
            return values
    raise EOFError


def _batches_from(file: "pq.ParquetFile", name: str, start: int) -> Iterator["pa.Array"]:
    for group in range(file.num_row_groups):
        row_count = file.metadata.row_group(group).num_rows
        if start >= row_count:
            start -= row_count
            continue
        for batch in file.iter_batches(_BATCH, [group], [name], use_threads=False):
            yield batch.column(0)[start:]
            start = max(start - len(batch), 0)


def _as_array(values: "pa.Array") -> np.ndarray:
    if not _is_text(values.type):
        return values.to_numpy(zero_copy_only=False)
    import pandas as pd

    times = pd.to_datetime(values.to_pandas(), format="ISO8601", utc=True, errors="coerce")
    return times.dt.tz_localize(None).to_numpy()
