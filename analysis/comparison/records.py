"""The records on which two devices of different steps are compared: those of the coarser one."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, ratio
from windsieve.analysis.model.directions import bearing
from windsieve.analysis.model.profiles import Profiles

LEAST_COVERAGE = 0.8  # five of an hour's six intervals


@dataclass(frozen=True, eq=False)
class Records:
    starts: Ints  # rows of the device
    lengths: Ints  # in rows, counting any that lie beyond the device's ends

    def mean(self, values: Floats, circular: bool = False) -> Floats:
        """Of (row,) values over each record, NaN where they cover under 80 % of it. Degrees if `circular`."""
        if circular:
            return bearing(self.mean(np.sin(np.radians(values))), self.mean(np.cos(np.radians(values))))
        count = np.add.reduceat(np.isfinite(values).astype(float), self.starts)
        means = ratio(np.add.reduceat(np.nan_to_num(values), self.starts), count)
        return np.where(count >= LEAST_COVERAGE * self.lengths, means, np.nan)


def common_records(device: Profiles, reference: Profiles) -> Records:
    """At each time, the longer of the two devices' records."""
    lengths, opens = (
        device.aligned(values.astype(float), reference.first)
        for values in (reference.record_lengths, reference.record_starts)
    )
    coarser = lengths > device.record_lengths
    begins = np.where(coarser, opens == 1, device.record_starts)
    begins[0] = True
    starts = np.flatnonzero(begins)
    return Records(starts, np.where(coarser, lengths, device.record_lengths)[starts].astype(np.int64))
