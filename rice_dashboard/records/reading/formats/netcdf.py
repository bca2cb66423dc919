"""Classic NetCDF files, which are never compressed. Those of version 4 are HDF5."""

import io

from rice_dashboard.records.reading.formats.libraries import reading_of
from rice_dashboard.records.reading.formats.variables import variable_sheets, variables_of
from rice_dashboard.records.reading.sheets import Sheet
from rice_dashboard.records.reading.table import Refusal, require_small_unpacked


class _MeteredFile(io.BytesIO):
    """Counts what is read, since a header could point any number of arrays at the same bytes."""

    total = 0

    def read(self, size: int | None = -1, /) -> bytes:
        piece = super().read(size)
        self.total += len(piece)
        require_small_unpacked(self.total, "a NetCDF file")
        return piece


def classic_netcdf_sheets(data: bytes) -> list[Sheet]:
    from scipy.io import netcdf_file

    if data.startswith(b"CDF\x05"):
        raise Refusal("NetCDF's 64-bit data format cannot be read. Save it as NetCDF 4.")
    variables = []
    with reading_of("NetCDF file"), netcdf_file(_MeteredFile(data), mmap=False) as file:
        for name, stored in file.variables.items():
            # SciPy makes each attribute of the file one of the object.
            variables += variables_of(name, stored.data, attributes=dict(vars(stored)))
        return variable_sheets(variables, "NetCDF file", {"": dict(vars(file))})
