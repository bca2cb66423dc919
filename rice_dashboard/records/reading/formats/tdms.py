"""LabVIEW's TDMS files."""

import io
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rice_dashboard.records.reading.formats.libraries import reading_of, require_library
from rice_dashboard.records.reading.formats.variables import Index, Variable, variable_sheets
from rice_dashboard.records.reading.sheets import Sheet

if TYPE_CHECKING:
    import nptdms

_CUT_SHORT = "The last segment is incomplete. Is the file cut short?"


def tdms_sheets(data: bytes) -> list[Sheet]:
    require_library("nptdms", "a TDMS file")
    import nptdms

    variables = []
    with reading_of("TDMS file"):
        file = nptdms.TdmsFile.open(io.BytesIO(data))
        properties = {"": file.properties}
        for group in file.groups():
            properties[group.name] = group.properties
            variables += [_variable(channel) for channel in group.channels() if len(channel)]
        if not variables:
            raise EOFError
        notes = (_CUT_SHORT,) if file.file_status.incomplete_final_segment else ()
        return variable_sheets(variables, "TDMS file", properties, notes)


def _variable(channel: "nptdms.TdmsChannel") -> Variable:
    attributes = dict(channel.properties)
    if "wf_increment" in attributes:
        attributes["dt"] = attributes.pop("wf_increment")
    read = partial(_read, channel)
    shape = (len(channel),)
    return Variable(channel.name, shape, channel.dtype, read, channel.group_name, attributes)


def _read(channel: "nptdms.TdmsChannel", index: Index) -> np.ndarray:
    start, stop, _ = index[0].indices(len(channel))
    return channel.read_data(start, stop - start)
