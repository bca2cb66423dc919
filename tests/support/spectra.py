"""Reference values for spectra and resetting, and spectra whose results are known otherwise."""

import json

import numpy as np

import rice_dashboard as rd
from tests.support.paths import ROOT

WIDER = json.loads((ROOT / "tests/reference/wider.json").read_text(encoding="utf-8"))


def vibration_table(entry):
    frequency, density = np.transpose(entry["table"])
    return rd.Spectrum(frequency, density, interpolation="loglog")


NAVMAT = vibration_table(WIDER["tables"][0])


def as_spectrum(process):
    """The spectrum of a stationary oscillator, whose white noise kξ has the density 2k²."""
    flat = rd.Spectrum([0, 1e12 * process.omega0], [2 * process.k**2] * 2)
    return flat.response(beta=process.beta, omega0=process.omega0)
