"""What a long probe does to turbulence: spectra of speed, with the wind along a beam and across it.

The comparison follows the slide "Reconstruction of Turbulent Spectra" of Kidambi Sekar, Schwenk and Oldroyd,
"Analysing Data Availability as a Metric for Scanning Lidar Wind Resource Assessment Campaigns". The sectors'
width and the spectral estimator are ours.
"""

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
    """Slots whose wind blows along either beam, toward the lidar or away, and the others.

    "Aligned" is within `half_width` degrees of a beam's line, the slides' optimal sector. Both masks are
    (slot,), and a slot with no direction is in neither.
    """
    off = np.minimum(
        *(
            np.abs(difference(2 * found.direction, 2 * stare.azimuth)) / 2
            for stare in (crossing.a, crossing.b)
        )
    )
    return {"Aligned": off <= half_width, "Not aligned": off > half_width}


def _periodograms(samples: Samples | None, height: float, edges: Floats) -> dict[int, Floats]:
    """Each nearly complete interval's spectral density of speed, by slot, at the height nearest `height`.

        S(f) = 2 dt |FFT(w (U - mean U))|^2 / sum(w^2), in m^2/s, with a Hann window w and step dt

    S is averaged between `edges` (Hz), and is NaN in a band that holds no frequency. An interval needs 90 %
    of its samples, at most 20 s apart, and its gaps take the nearest sample.
    """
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
    """The mean spectra of speed of a device and its reference, for groups of 10-minute intervals.

    Parameters
    ----------
    own, other : FastData
        Unaveraged speeds. Only the first 10 days that both have are read. `other` may be None.
    height : float, m
        Each uses its nearest.
    first : int
        The slot at which the masks begin.
    groups : dict of (slot,) masks
        Such as `sectors` gives.

    Returns
    -------
    frequencies : (band,), Hz
        The geometric centres of bands from about 1/400 to 1/2 Hz.
    spectra : dict
        For each group, the number of intervals and the two mean spectra over them, (band,) in m^2/s. Only
        intervals that both have count. If the reference has none at all, the device's own are used and the
        second spectrum is None. A group with no interval is left out.
    """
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
