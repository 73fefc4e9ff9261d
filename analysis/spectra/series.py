"""Speeds from a whole file of spectra."""

import itertools
from functools import partial

import numpy as np

from windsieve.analysis.arrays import Floats
from windsieve.analysis.parameters import Values
from windsieve.analysis.spectra.files import SpectraFile, SpectraPart
from windsieve.analysis.spectra.peaks import centroid, strongest_peak, thresholded
from windsieve.analysis.spectra.removal import retrieve
from windsieve.analysis.tasks import Result, Runner, Task

SCANS_A_TASK = 256


def _retrieve_part(part: SpectraPart, removal: str, values: Values) -> Result:
    rows = []
    for scans in part.cycles():
        found, shown = retrieve(scans, removal, values), ~scans.is_cloud_scan
        flags = [
            np.full(len(shown), flag) for flag in (found.sky.cloud, found.sky.fog, found.sky.has_cloud_scan)
        ]
        rows.append(np.array([scans.times, scans.focus, found.speed, found.direction, *flags])[:, shown])
    return dict(
        zip(("time", "height", "speed", "direction", "cloud", "fog", "judged"), np.hstack(rows), strict=True)
    )


def retrieve_file(file: SpectraFile, digest: str, removal: str, values: Values, runner: Runner) -> Result:
    """One entry a scan, the cloud scans left out."""
    cuts = np.unique([*np.searchsorted(file.edges, np.arange(0, file.edges[-1], SCANS_A_TASK)), len(file)])
    tasks = [
        Task(
            ("spectra", digest, int(a), removal, dict(values)),
            partial(_retrieve_part, file.part(a, b), removal, dict(values)),
            0.25,
        )
        for a, b in itertools.pairwise(cuts)
    ]
    results = runner.run(tasks)
    return {name: np.concatenate([result[name] for result in results]) for name in results[0]}


def matrix_speeds(matrix: Floats, values: Values) -> tuple[Floats, Floats, Floats]:
    """Bin speeds, each spectrum's strongest peak, and its centroid. The first bin is centred on zero."""
    velocity = values["bin_width"] * np.arange(matrix.shape[1])
    peak = strongest_peak(thresholded(matrix, values["threshold"])[0])
    return velocity, peak, centroid(peak, velocity)
