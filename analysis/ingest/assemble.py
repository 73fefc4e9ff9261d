"""A device's files into its profiles, with a summary of every assumption made on the way."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.ingest.added_heights import added_heights, added_notes
from windsieve.analysis.ingest.availability import derive_availability
from windsieve.analysis.ingest.gridding import (
    FROM_DELIVERY,
    FROM_SLOT,
    LIFT,
    OPENS,
    Grid,
    finer_rows,
    gridded,
    one_day,
    series_of,
    values_of,
)
from windsieve.analysis.ingest.merge import Overlap
from windsieve.analysis.ingest.reissues import summed
from windsieve.analysis.ingest.remarks import oddities
from windsieve.analysis.ingest.sensors import arrange
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.ingest.tracing import frame_of
from windsieve.analysis.model.devices import ImportSummary, Setup
from windsieve.analysis.model.profiles import FastData, Profiles, Samples
from windsieve.analysis.model.provenance import Provenance
from windsieve.analysis.model.quantities import PROFILE


@dataclass(frozen=True, eq=False)
class Assembled:
    profiles: Profiles
    summary: ImportSummary
    fast_days: dict[int, list[int]]  # day -> the sources that hold samples of it
    has_beams: bool
    provenance: Provenance


def assemble(sources: list[Source], setup: Setup) -> Assembled:
    return finished(gridded(sources, setup), sources, setup)


def finished(grid: Grid, sources: list[Source], setup: Setup) -> Assembled:
    """Adds what depends on the whole campaign, and so may change with any file."""
    facts, arrays, values = grid.facts, grid.arrays, values_of(grid)
    survey, choices, overlap, remarks = facts.survey, facts.choices, facts.overlap, facts.survey.remarks
    heights = np.array(facts.heights, float)
    derived, derivation = derive_availability(values)
    profiles = Profiles(
        facts.first,
        heights,
        {name: values[name] for name in PROFILE if name in values},
        {name: series for name, series in series_of(grid).items() if np.isfinite(series).any()},
        arrays.get(OPENS),
        added_heights(survey.listed, heights, values["speed"], arrays[LIFT], facts.first),
    )
    revised = [*remarks.revised, *facts.withheld]
    if profiles.added and survey.has_format_1:
        revised.append("A height that was added later no longer counts as missing before then.")
    if choices.second_sensors and survey.has_format_1:
        revised.append("A second sensor of one quantity no longer fills the first one's gaps.")
    outside = (f"{name}: it covers none of the period that has wind speeds." for name in facts.outside)
    summary = ImportSummary(
        files=tuple(name for _, name in dict.fromkeys((source.key, source.name) for source in sources)),
        formats=tuple(remarks.formats),
        assumptions=(*remarks.notes(), *choices.assumptions, *derivation, *added_notes(profiles.added)),
        warnings=(*remarks.warnings, *outside, *oddities(profiles)),
        swaps=remarks.swaps(),
        concurrent_serials=remarks.concurrent_serials(),
        disputes=summed(overlap.disputes),
        unused=(*remarks.unused, *choices.unused),
        offers=tuple(offer for offer in remarks.offers if offer.correction not in setup.corrections),
        revised=tuple(dict.fromkeys(revised)),
        repeated=sum(overlap.repeated.values()),
        conflicting=overlap.conflicting,
        conflicts=tuple(overlap.examples),
        cups=choices.cups,
        vanes=choices.vanes,
        ratios=tuple(choices.ratios),
        wakes=tuple(choices.wakes),
        positions=tuple(remarks.positions),
        corrections=setup.corrections,
        rejected=setup.rejected,
        zone=survey.zone,
        stamps=survey.stamps,
        derived_availability=derived,
    )
    provenance = Provenance(
        facts.first,
        heights,
        tuple(survey.deliveries),
        arrays[FROM_DELIVERY],
        arrays[FROM_SLOT],
        arrays[LIFT],
        setup.superseding,
        frame_of(survey.deliveries, setup),
    )
    return Assembled(profiles, summary, survey.fast_days, survey.has_beams, provenance)


def fast_data(assembled: Assembled, sources: list[Source], setup: Setup) -> FastData | None:
    days = assembled.fast_days

    def read(day: int) -> Samples | None:
        if day not in days:
            return None
        finer = finer_rows(sources, setup)
        winners = [p for i in days[day] if sources[i].key in setup.superseding for p in finer(i)]
        if (piece := one_day(finer, days[day], day, Overlap(), winners, setup)) is None:
            return None
        arranged = arrange(piece, setup, assembled.summary.wakes)
        return Samples(piece.times, arranged.heights, arranged.values, arranged.series.get("beam"))

    return FastData(tuple(sorted(days)), assembled.has_beams, read) if days else None
