"""Several cups at one height: their wakes, and which of them each record takes."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from windsieve.analysis.comparison.wake import LOWEST_SPEED, STEP, ratio_curve, wake_sector
from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.devices import FIRST_CUP, OUT_OF_WAKE, CupRatio, Wake
from windsieve.analysis.model.directions import difference, in_sectors
from windsieve.analysis.model.wording import count

WAKE_HALF_WIDTH = 30.0  # degrees, where the booms' bearings place the wake


@dataclass(frozen=True, eq=False)
class Cups:
    """The cups of one height, in order of preference. Arrays are (cup, row)."""

    height: float
    labels: list[str]
    booms: list[float | None]
    speeds: Floats  # NaN where rejected
    rejected: Mask
    heading: Floats | None  # (row,)

    def ratios(self) -> list[CupRatio]:
        """Each later cup over the first."""
        found = []
        for label, speed in zip(self.labels[1:], self.speeds[1:], strict=True):
            if self.heading is not None:
                curve = ratio_curve(speed, self.speeds[0], self.heading)
                known = np.flatnonzero(np.isfinite(curve.median))
                columns = (curve.count, curve.lower, curve.median, curve.upper)
                windows = tuple(zip(STEP * known, *(c[known].tolist() for c in columns), strict=True))
                found.append(CupRatio(height=self.height, sensor=label, over=self.labels[0], windows=windows))
        return found

    def wakes(self) -> list[Wake]:
        found = []
        for i, label in enumerate(self.labels):
            others = reduce(np.fmax, np.delete(self.speeds, i, 0))
            if self.heading is not None and (
                sector := wake_sector(ratio_curve(self.speeds[i], others, self.heading))
            ):
                start, end, excess = sector
                found.append(Wake(height=self.height, sensor=label, start=start, end=end, excess=excess))
        return found

    def in_wake(self, wake: Wake) -> Mask:
        if self.heading is None:
            return np.zeros(self.speeds.shape[1], bool)
        return in_sectors(self.heading, ((wake.start, wake.end),))

    def with_use(self, wake: Wake, chosen: Ints) -> Wake:
        own = self.labels.index(wake.sensor)
        used = self.in_wake(wake) & (chosen == own) & np.isfinite(self.speeds[own])
        return wake.model_copy(update={"used": int(used.sum())})

    def choose(self, choice: str | None, wakes: list[Wake]) -> tuple[Ints, str]:
        """Each row's cup, or -1 for none, and the rule in words. By default, the wakes decide."""
        labels, working = self.labels, np.isfinite(self.speeds)
        where = f"At {self.height:g} m there are cups {' and '.join(labels)}"
        if choice in labels:
            own = labels.index(choice)
            stand_in = self._out_of(wakes) if wakes else working.argmax(0)
            return np.where(self.rejected[own], stand_in, own), f"{where}; {choice} is used, as you set."
        if choice == OUT_OF_WAKE and self.heading is not None and None not in self.booms:
            behind = [np.abs(difference(self.heading, (boom or 0) + 180)) for boom in self.booms]
            return _first_of(working & ~(np.array(behind) <= WAKE_HALF_WIDTH)), (
                f"{where}; {labels[0]} is used unless the wind is within {WAKE_HALF_WIDTH:g}° of blowing "
                "through the mast onto it, as you set. Where no cup is free there is no value."
            )
        if choice in (FIRST_CUP, OUT_OF_WAKE) or not wakes:
            return working.argmax(0), f"{where}; {labels[0]} is used, and the next where it has no value."
        chosen = self._out_of(wakes)
        text = f"{where}; the first that has a value and is out of the mast's wake is used."
        if lost := int((working.any(0) & (chosen < 0)).sum()):
            text += f" No working cup is free in {count(lost, 'interval')}, left without a value."
        return chosen, text

    def _out_of(self, wakes: list[Wake]) -> Ints:
        waked = np.zeros(self.speeds.shape, bool)
        for wake in wakes:
            waked[self.labels.index(wake.sensor)] = self.in_wake(wake)
        # A free cup that reads under half of a waked one has stopped or iced.
        sheltered = np.fmax.reduce(np.where(waked, self.speeds, np.nan))
        stopped = (sheltered >= LOWEST_SPEED) & (self.speeds < sheltered / 2)
        return _first_of(np.isfinite(self.speeds) & ~waked & ~stopped)


def _first_of(usable: Mask) -> Ints:
    return np.where(usable.any(0), usable.argmax(0), -1)
