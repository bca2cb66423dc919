"""Reading the table that `rice-dashboard simulate` writes."""

import csv

import numpy as np


def read(text):
    """The comment lines, and the rows as dictionaries."""
    lines = text.splitlines()
    comments = [line for line in lines if line.startswith("#")]
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    return comments, rows


def column(rows, name, **where):
    """The numbers in one column, from the rows that have the values given as keywords."""
    chosen = [row for row in rows if where.items() <= row.items()]
    return np.array([float(row[name] or "nan") for row in chosen])
