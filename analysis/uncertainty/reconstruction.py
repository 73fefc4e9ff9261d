"""Horizontal wind from a WindCube's lines of sight: scalar, vector and hybrid."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import TOLERANCE, Floats, Ints, ratio
from windsieve.analysis.model.directions import bearing
from windsieve.analysis.model.parameters import Group, Number
from windsieve.analysis.model.profiles import Samples
from windsieve.analysis.model.timegrid import SLOT_MS

BEAM_ANGLE = 28.0  # degrees from vertical
BEAMS = (0, 90, 180, 270)
_SPREAD = 2 * np.sin(np.radians(BEAM_ANGLE))
_LONGEST_CYCLE = 10_000  # ms: four beams further apart than this are not consecutive


@dataclass(frozen=True, eq=False)
class Reconstruction:
    """One height. Speeds are in m/s, availabilities in per cent; the direction is the instrument's own."""

    times: Ints  # of each inclined beam, ms
    speed: Floats  # from the latest four beams, at each of those times
    instrument_speed: Floats  # what the file gives there
    slots: Ints
    scalar: Floats
    vector: Floats
    direction: Floats
    scalar_availability: Floats
    vector_availability: Floats
    samples_per_beam: Floats

    @property
    def hybrid(self) -> Floats:
        return 2 / 3 * self.scalar + 1 / 3 * self.vector

    def uncertainty(self, radial: float) -> Floats:
        return propagated_uncertainty(radial, self.samples_per_beam)


def propagated_uncertainty(radial: float, samples_per_beam: Floats) -> Floats:
    """sqrt(2) dVr / (2 sqrt(Nr) sin 28), the guideline's equations 9 and 10."""
    return ratio(np.sqrt(2) * radial, _SPREAD * np.sqrt(samples_per_beam))


def reconstruct(samples: Samples, column: int, cnr_cutoff: float) -> Reconstruction:
    assert samples.beam is not None
    inclined = np.isin(samples.beam, BEAMS)
    times, beam = samples.times[inclined], samples.beam[inclined]
    strong = samples.values["cnr"][inclined, column] >= cnr_cutoff - TOLERANCE
    radial = np.where(strong, samples.values["radial_speed"][inclined, column], np.nan)
    position = np.arange(len(times))
    latest = np.array([np.maximum.accumulate(np.where(beam == b, position, -1)) for b in BEAMS]).reshape(
        4, -1
    )
    oldest = latest.min(0)
    consecutive = (oldest >= 0) & (oldest == position - 3) & (times - times[oldest] <= _LONGEST_CYCLE)
    north, east, south, west = radial[latest]
    speed = np.where(consecutive, np.hypot(north - south, east - west) / _SPREAD, np.nan)

    slots, slot = np.unique(times // SLOT_MS, return_inverse=True)

    def count(values: Floats) -> Floats:
        return np.bincount(slot, np.isfinite(values), len(slots)).astype(float)

    def mean(values: Floats) -> Floats:
        return ratio(np.bincount(slot, np.nan_to_num(values), len(slots)), count(values))

    north, east, south, west = (mean(np.where(beam == b, radial, np.nan)) for b in BEAMS)
    # Not the guideline's 600: rows come about 0.8 s apart, and the vertical beam takes its turn.
    step = np.median(np.diff(samples.times)) if len(samples.times) > 1 else np.nan
    possible = np.maximum(SLOT_MS / step * inclined.mean(), np.bincount(slot))
    return Reconstruction(
        times=times,
        speed=speed,
        instrument_speed=samples.values["speed"][inclined, column],
        slots=slots,
        scalar=mean(speed),
        vector=np.hypot(north - south, east - west) / _SPREAD,
        direction=bearing(east - west, north - south),
        scalar_availability=100 * count(speed) / possible,
        vector_availability=100 * count(radial) / possible,
        samples_per_beam=count(radial) / 4,
    )


RECONSTRUCTION = Group(
    "reconstruction",
    "Reconstruction",
    (
        Number("cnr_cutoff", "Beam CNR at least", "dB", -23, (-30, -10, 0.5), (-100, 50), published=True),
        Number("radial_uncertainty", "Line-of-sight uncertainty", "m/s", 0.2, (0.05, 1, 0.01), (0, 10)),
    ),
    method="Scalar averages the speeds from every four consecutive valid beams; "
    "vector averages each beam first; hybrid is two thirds scalar and one third vector. "
    "The guideline publishes no line-of-sight uncertainty: enter your own.",
    source=sources.VAISALA,
)
