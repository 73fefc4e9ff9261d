"""What a long probe does to turbulence: spectra of speed, with the wind along a beam and across it."""

import numpy as np

from windsieve.analysis.model.arrays import Floats, Mask, ratio
from windsieve.analysis.model.directions import difference
from windsieve.analysis.model.profiles import FastData, Samples
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.scanning.dual_doppler import DualDoppler, usual_step
from windsieve.analysis.scanning.geometry import Crossing

SPECTRA_DAYS = 10
_LEAST_COVER = 0.9


def sectors(found: DualDoppler, crossing: Crossing, half_width: float) -> dict[str, Mask]:
    """Slots whose wind blows along either beam, toward the lidar or away, and the others."""
    off = np.minimum(
        *(
            np.abs(difference(2 * found.direction, 2 * stare.azimuth)) / 2
            for stare in (crossing.a, crossing.b)
        )
    )
    return {"Aligned": off <= half_width, "Not aligned": off > half_width}


def _periodograms(samples: Samples | None, height: float, edges: Floats) -> dict[int, Floats]:
    """Each nearly complete interval's spectral density of speed (m^2/s), averaged between frequency edges."""
    if samples is None or "speed" not in samples.values:
        return {}
    speed = samples.values["speed"][:, np.argmin(np.abs(samples.heights - height))]
    step = usual_step(samples.times)
    if not 0 < step <= SLOT_MS / 30:
        return {}
    times, speed, size = samples.times[np.isfinite(speed)], speed[np.isfinite(speed)], round(SLOT_MS / step)
    slots, counts = np.unique(times // SLOT_MS, return_counts=True)
    slots = slots[counts >= _LEAST_COVER * size]
    if not slots.size:
        return {}
    # The nearest sample, not an interpolated one, which would smooth away the highest frequencies.
    grid = slots[:, None] * SLOT_MS + times[0] % step + np.arange(size) * step
    series = speed[np.round(np.interp(grid, times, np.arange(len(times)))).astype(int)]
    window = np.hanning(size)
    power = (
        np.abs(np.fft.rfft((series - series.mean(1, keepdims=True)) * window)) ** 2
        * 2
        * step
        / 1000
        / (window**2).sum()
    )
    member = np.digitize(np.fft.rfftfreq(size, step / 1000), edges)[:, None] == np.arange(1, len(edges))
    return dict(zip(slots.tolist(), ratio(power @ member, member.sum(0)), strict=True))


def turbulence_spectra(
    own: FastData, other: FastData | None, height: float, first: int, groups: dict[str, Mask]
) -> tuple[Floats, dict[str, tuple[int, Floats, Floats | None]]]:
    """Frequencies, and each group's count and two mean spectra, over the intervals that both have."""
    edges = (np.unique(np.round(np.geomspace(2, 300, 28))) - 0.5) / 600
    days = [day for day in own.days if other is None or day in other.days][:SPECTRA_DAYS]
    ours: dict[int, Floats] = {}
    theirs: dict[int, Floats] = {}
    for day in days:
        ours |= _periodograms(own.read(day), height, edges)
        theirs |= _periodograms(other.read(day), height, edges) if other else {}
    spectra = {}
    for name, chosen in groups.items():
        slots = [
            slot
            for slot in (first + np.flatnonzero(chosen)).tolist()
            if slot in ours and (not theirs or slot in theirs)
        ]
        if slots:
            means = [
                np.mean([found[slot] for slot in slots], 0) if found else None for found in (ours, theirs)
            ]
            spectra[name] = (len(slots), np.asarray(means[0]), means[1])
    return np.sqrt(edges[1:] * edges[:-1]), spectra
