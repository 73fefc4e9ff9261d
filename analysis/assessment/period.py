"""An assessment narrowed, or stretched, to one period."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.settings import Settings
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import Mask
from windsieve.analysis.model.period import Period, moved, parse_period, profiles_over


def _undated(settings: Settings) -> Settings:
    return settings.set({"verification.start": "", "verification.end": ""})


@dataclass(frozen=True, eq=False)
class PeriodAssessment(Assessment):
    """Values are judged on the whole record, so that no flag depends on the period."""

    whole: Assessment = field(kw_only=True)

    def under(self, settings: Settings) -> Assessment:
        return replace(self, settings=_undated(settings), whole=self.whole.under(settings))

    def _cut(self, mask: Mask) -> Mask:
        return moved(mask, self.whole.profiles.first, self.profiles.first, self.profiles.end, False)

    @cached_property
    def unavailable(self) -> dict[str, str]:
        return self.whole.unavailable

    @cached_property
    def flags(self) -> dict[str, Mask]:
        return {name: self._cut(mask) for name, mask in self.whole.flags.items()}

    @cached_property
    def kept(self) -> Mask:
        return self._cut(self.whole.kept)

    @cached_property
    def rain(self) -> Mask | None:
        return None if self.whole.rain is None else self._cut(self.whole.rain)


def on_period(assessment: Assessment, period: Period) -> Assessment:
    """The period takes the place of `verification.start` and `verification.end`."""
    if period == Period():
        return assessment
    whole = assessment.whole if isinstance(assessment, PeriodAssessment) else assessment
    start, end = period.span(whole.profiles)
    settings = _undated(whole.settings)
    # Kept, so that a slider's move finds what was derived from these profiles before.
    profiles = whole.profiles.periods.get((start, end), lambda: profiles_over(whole.profiles, start, end))
    device = replace(whole.device, profiles=profiles)
    return PeriodAssessment(device, settings, whole.decisions, whole.reference, whole.others, whole=whole)


def during(
    assessment: Assessment, start: str | None = None, until: str | None = None, month: str | None = None
) -> Assessment:
    """The assessment over UTC dates (`until` is not included, and may be `now`) or a month like `2017-03`.

    Slots of the period that lie beyond the data count as missing.
    """
    return on_period(assessment, parse_period(start, until, month))


def period_warnings(assessment: Assessment) -> list[str]:
    """Where the period holds no data, or the device stops over a day before its reference."""
    profiles, name = assessment.profiles, assessment.device.name
    if not profiles.occupied.any():
        return [f"{name} has no data in this period."]
    if assessment.reference is None:
        return []
    theirs = assessment.reference.profiles
    end = profiles.end if isinstance(assessment, PeriodAssessment) else None
    reached = theirs.occupied[theirs.rows(None, end)].nonzero()[0]
    last = profiles.first + int(profiles.occupied.nonzero()[0][-1]) + 1
    lead = theirs.first + int(reached[-1]) + 1 - last if len(reached) else 0
    if lead <= timegrid.SLOTS_PER_DAY:
        return []
    text = f"{name} stops at {timegrid.spoken(last)} UTC, {timegrid.duration(lead)} before its reference."
    if end is None:
        text += " Availability leaves that time out, unless a period that includes it is given."
    return [text]
