"""Later files, joined to a device's grid without going over its earlier days.

The last days are laid out again by the code that lays out a whole campaign. Wherever the new files could
bear on an earlier day, nothing is joined, and the caller starts afresh.
"""

from dataclasses import replace
from typing import NamedTuple

from windsieve.analysis.ingest.gridding import Facts, Grid, Pile
from windsieve.analysis.ingest.sensors import goes_row_by_row
from windsieve.analysis.ingest.survey import Source, placed
from windsieve.analysis.model import limits
from windsieve.analysis.model.arrays import Array
from windsieve.analysis.model.devices import Setup
from windsieve.analysis.model.timegrid import SLOTS_PER_DAY


class Ending(NamedTuple):
    facts: Facts  # of the whole
    row: int  # from which `arrays` take the place of the grid's
    arrays: dict[str, Array]


def new_ending(grid: Grid, sources: list[Source], setup: Setup) -> Ending | None:
    """`grid` was made from the first of the `sources`, under the same `setup`."""
    facts, survey = grid.facts, grid.facts.survey.copy()
    known = len(survey)
    # A side file that reaches past the last speed has been cut, and that sets its rank among the others.
    if not goes_row_by_row(facts.channels) or max(last for _, last in survey.spans) >= grid.end:
        return None
    for source in sources[known:]:
        survey.add(source, placed(source, setup), setup)
    start = min(grid.end, *(first for first, _ in survey.spans[known:])) // SLOTS_PER_DAY * SLOTS_PER_DAY
    end = survey.period()[1]
    if survey.has_long_records or not facts.first < start < end:
        return None
    if (end - facts.first) * len(facts.heights) > limits.GRID_CELLS:
        return None
    again = [index for index, (_, last) in enumerate(survey.spans) if last >= start]
    contested = {*setup.superseding, *(key for dispute in facts.overlap.disputes for key in dispute.keys)}
    if any(sources[index].from_format_1 or sources[index].key in contested for index in again):
        return None
    pile = Pile(sources, setup)
    for index in again:
        pile.add(index, survey.traced_as[index], placed(sources[index], setup))
    tail = pile.laid_out(survey, start, end, facts.channels)
    repeated = {day: n for day, n in facts.overlap.repeated.items() if day < start // SLOTS_PER_DAY}
    if not _follows_on(tail.facts, facts) or repeated.keys() & tail.facts.overlap.repeated:
        return None
    overlap = replace(facts.overlap, repeated=repeated | tail.facts.overlap.repeated)
    return Ending(replace(facts, survey=survey, overlap=overlap), start - facts.first, tail.arrays)


def _follows_on(tail: Facts, earlier: Facts) -> bool:
    """With the same columns, and nothing to report that would need a place among the earlier reports."""
    alike = (tail.channels, tail.heights, tail.choices) == (
        earlier.channels,
        earlier.heights,
        earlier.choices,
    )
    return alike and not (tail.overlap.conflicting or tail.overlap.disputes or tail.outside)
