"""Reading the table that `rice-dashboard simulate` writes."""

import csv

import numpy as np


def read(text):
    lines = text.splitlines()
    return [line for line in lines if line[0] == "#"], list(
        csv.DictReader(line for line in lines if line[0] != "#")
    )


def column(rows, name, **where):
    return np.array([float(row[name] or "nan") for row in rows if where.items() <= row.items()])
