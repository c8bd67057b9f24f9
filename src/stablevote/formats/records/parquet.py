"""Parquet, through pyarrow. Only the columns in use are read, a batch at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...election import Election
from ...errors import InputError, import_extra
from ..source import Source
from .generic import read_records

_BATCH = 8192


def read(source: Source) -> Election:
    parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet")
    faults = (
        import_extra("pyarrow", "parquet", "Reading Parquet").ArrowException,
        OSError,
        ValueError,
        OverflowError,
    )

    def records(wanted: Sequence[str] | None) -> Iterator[Any]:
        try:
            file = parquet.ParquetFile(source.stream)
            names = [n for n in file.schema_arrow.names if not n.startswith("__index_level_")]
            columns = names if wanted is None else [name for name in names if name in wanted]
            # A survey of all columns may meet whole conversations, and needs few rows.
            size = 256 if wanted is None else _BATCH
            for batch in file.iter_batches(size, columns=columns, use_threads=False):
                yield from batch.to_pylist(maps_as_pydicts="lossy")
        except InputError:
            raise
        except faults as error:
            raise InputError(f"the Parquet file is damaged: {error}") from None

    return read_records(records, "Parquet", source.options, source.notes, uniform=True)
