"""Numbers and text as they go into a CSV file."""

import numpy as np


def cell(value: float) -> str:
    """Empty for a value that does not apply."""
    return "" if np.isnan(value) else repr(float(value))
