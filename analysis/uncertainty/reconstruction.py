"""Horizontal wind from a WindCube's lines of sight: scalar, vector and hybrid.

After Black (Vaisala), "WindCube Data Filtering Guidelines", sections 3.4, 7.1 and 7.2.
"""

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


@dataclass(frozen=True, eq=False)
class Reconstruction:
    """One height. Speeds are in m/s, availabilities in per cent, and the direction in degrees from beam 0.

    The first three arrays have one value an inclined beam. The rest have one for each of `slots`.
    """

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
        """2/3 scalar + 1/3 vector (equation 6), (slot,) in m/s. NaN where either is."""
        return 2 / 3 * self.scalar + 1 / 3 * self.vector

    def uncertainty(self, radial: float) -> Floats:
        """Each slot's `propagated_uncertainty` in m/s, given that of one line of sight in m/s."""
        return propagated_uncertainty(radial, self.samples_per_beam)


def propagated_uncertainty(radial: float, samples_per_beam: Floats) -> Floats:
    """The uncertainty of a 10-minute horizontal speed that follows from the noise on its lines of sight.

        dVh = sqrt(2) dVr / (2 sqrt(Nr) sin 28)

    Parameters
    ----------
    radial : float, m/s
        dVr, the uncertainty of one line-of-sight speed. The guideline gives no figure for it.
    samples_per_beam : any shape
        Nr, the valid samples on each of the four inclined beams.

    Returns
    -------
    the same shape, m/s
        NaN where there are no samples.

    References
    ----------
    Black, equations 9 (scalar) and 10 (vector), which come to the same.
    """
    return ratio(np.sqrt(2) * radial, _SPREAD * np.sqrt(samples_per_beam))


def reconstruct(samples: Samples, column: int, cnr_cutoff: float) -> Reconstruction:
    """Scalar and vector 10-minute wind at one height, from the radial speeds V of the four inclined beams.

        X = (V0 - V180) / (2 sin 28)        speed = sqrt(X^2 + Y^2)
        Y = (V90 - V270) / (2 sin 28)       direction = atan2(Y, X)

    The scalar speed applies this at each beam to the latest four, and averages the speeds. The vector speed
    and the direction average each beam first.

    Parameters
    ----------
    samples : Samples
        With `beam`, and `radial_speed` (m/s, positive toward the lidar), `cnr` (dB) and `speed` (m/s), each
        (sample, height). The vertical beam is passed over.
    column : int
        The height's.
    cnr_cutoff : float, dB
        A sample with a lower CNR, or none, is invalid. The instrument uses -23.

    Returns
    -------
    Reconstruction
        A single speed is NaN unless the latest four beams are all different, all valid and within 10 s. A
        slot's scalar speed is NaN with no such speed, and its vector speed if a beam has no valid sample.

    Notes
    -----
    We depart from the printed text in three ways. Its Vr130 is read as Vr180. Y has the instrument's sign,
    which is opposite to the guideline's v. Availability is over the inclined beams that fit into 10 minutes
    at the file's own rate, not over 600. The 10 s limit is ours.

    References
    ----------
    Black, sections 3.1 to 3.4: equations 1 and 2 (availability), 4 (scalar) and 5 (vector).
    """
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
