"""HDF5 files, which NetCDF 4 and MATLAB 7.3 files are too.

Such a file can point to other files, and can name a filter that the library would load as a
plug-in. Neither is followed: only hard links are visited, and such datasets are left out.
"""

import io
import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rice_dashboard.records.reading.formats.libraries import reading_of, require_library
from rice_dashboard.records.reading.formats.variables import (
    Attributes,
    Index,
    Variable,
    require_few_variables,
    variable_sheets,
)
from rice_dashboard.records.reading.sheets import Sheet
from rice_dashboard.records.reading.table import printable, require_small_unpacked

if TYPE_CHECKING:
    import h5py

# These are deflate, shuffle, a checksum, szip, n-bit, scale-offset and LZF.
_BUILT_IN_FILTERS = {1, 2, 3, 4, 5, 6, 32000}
_ELSEWHERE = "its values are in another file, which is never opened"
_MOST_ATTRIBUTES = 200
_BARE_DIMENSION = b"This is a netCDF dimension but not a netCDF variable"
_MATLAB_INTERNALS = ("#refs#", "#subsystem#")


def hdf5_sheets(data: bytes) -> list[Sheet]:
    require_library("h5py", "an HDF5, NetCDF 4 or MATLAB 7.3 file")
    import h5py

    variables: list[Variable] = []
    attributes: dict[str, Attributes] = {}
    notes: list[str] = []

    def visit(path: str, item: "h5py.HLObject") -> None:
        require_few_variables(len(variables) + len(attributes) + len(notes))
        if path.startswith(_MATLAB_INTERNALS):
            return
        if isinstance(item, h5py.Group):
            attributes[path] = _attributes(item)
        elif isinstance(item, h5py.Dataset):
            fault = _why_not_opened(item)
            if fault:
                notes.append(f"{printable(path)!r} was left out, since {fault}.")
            else:
                variables.extend(_variables(path, item))

    def note_link(path: bytes, link: "h5py.h5l.LinkInfo") -> None:
        if link.type == h5py.h5l.TYPE_EXTERNAL:
            name = printable(path.decode(errors="replace"))
            notes.append(f"{name!r} was left out, since {_ELSEWHERE}.")

    with reading_of("HDF5 file"):
        # Without a cache of chunks, the many open datasets hold no memory.
        file = h5py.File(io.BytesIO(data), "r", rdcc_nbytes=0)
        attributes[""] = _attributes(file)
        file.visititems(visit)
        file.id.links.visit(note_link, info=True)
        return variable_sheets(variables, "HDF5 file", attributes, tuple(notes[:3]))


def _why_not_opened(dataset: "h5py.Dataset") -> str:
    """This is asked before anything else, since even the shape may be sought in other files."""
    import h5py

    creation = dataset.id.get_create_plist()
    if creation.get_layout() == h5py.h5d.VIRTUAL or creation.get_external_count():
        return _ELSEWHERE
    filters = {creation.get_filter(index)[0] for index in range(creation.get_nfilters())}
    if not filters <= _BUILT_IN_FILTERS:
        return "it is compressed by a plug-in, which is never loaded"
    return ""


def _attributes(item: "h5py.HLObject") -> Attributes:
    """Give those attributes that are numbers or texts."""
    import h5py

    attributes = {}
    for name in list(item.attrs)[:_MOST_ATTRIBUTES]:
        try:
            stored = item.attrs.get_id(name)
            is_plain = stored.dtype.kind in "iuf" or h5py.check_string_dtype(stored.dtype)
        except TypeError:  # NumPy has no such type.
            continue
        if is_plain and stored.shape is not None and math.prod(stored.shape) <= _MOST_ATTRIBUTES:
            attributes[str(name)] = item.attrs[name]
    return attributes


def _variables(path: str, dataset: "h5py.Dataset") -> list[Variable]:
    attributes = _attributes(dataset)
    name_attribute = attributes.get("NAME")
    is_dimension = isinstance(name_attribute, bytes) and name_attribute.startswith(_BARE_DIMENSION)
    is_matlab_text = str(attributes.get("MATLAB_class")).endswith(("char", "char'"))
    if dataset.shape is None or is_dimension or is_matlab_text:
        return []

    def variable(name: str, dtype: np.dtype, group: str, read: Callable) -> Variable:
        checked_read = partial(_read, dataset, read)
        return Variable(name, dataset.shape, dtype, checked_read, group, attributes)

    if dataset.dtype.names:
        return [
            variable(name, dataset.dtype[name], path, dataset.fields(name).__getitem__)
            for name in dataset.dtype.names
        ]
    group, _, name = path.rpartition("/")
    return [variable(name, dataset.dtype, group, dataset.__getitem__)]


def _read(dataset: "h5py.Dataset", read: Callable[[Index], np.ndarray], index: Index) -> np.ndarray:
    """A chunk is unpacked whole, and it may be larger than its dataset."""
    require_small_unpacked(math.prod(dataset.chunks or ()) * dataset.dtype.itemsize, "a chunk")
    return np.asarray(read(index))
