"""A device against its reference."""

import itertools
from collections.abc import Sequence

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import BIN_WIDTHS, COMPARED, UNITS, matches, pair
from windsieve.analysis.comparison.budget import BUDGET, CENTRES, FEWEST_RECORDS, bin_table
from windsieve.analysis.comparison.criteria import Criteria, Grade
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.regression import fit_on_bin_means, intervals
from windsieve.analysis.findings.faults import comparable
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import Mask
from windsieve.analysis.model.wording import at_heights, count, listed, title_in_words
from windsieve.analysis.verification.availability import AvailabilityCard
from windsieve.analysis.verification.deviation import CONDITIONS, SECTORS, Deviation, by_sector
from windsieve.analysis.verification.scorecard import CHECKS, COVERAGE_EDGES, HeightCard
from windsieve.analysis.verification.scores import Score
from windsieve.analysis.verification.sweep import Sweep
from windsieve.components.results.period import counted_heights
from windsieve.components.results.resource import split_parts
from windsieve.components.results.table import (
    MISSING,
    Table,
    Tone,
    Toned,
    availability_text,
    number,
    plus_minus,
)

_PLACES = {"speed": 3, "direction": 2, "speed_std": 3, "ti": 4, "ti_corrected": 4}
_TONES: dict[Grade, Tone] = {
    "best practice": "good",
    "minimum": "fair",
    "not met": "bad",
    "too few data": "muted",
    "not judged": "muted",
}
CLOCK_FIRST = "Directions are not compared until the clock is mended."
GRADE_KEY = "✓ meets best practice, ~ meets the minimum, ✗ does not meet it"
SCORE_HEAD = [
    "Sensitivity (%)",
    "Specificity (%)",
    "Precision (%)",
    "Availability (%)",
    "Slope",
    "R²",
    "Speed shift (%)",
]


def restrictions(assessment: Assessment) -> str:
    r = assessment.settings.of("verification")
    parts = [
        f"reference above {r['min_speed']:g} m/s"
        + (f" and up to {r['max_speed']:g} m/s" if r["max_speed"] < 75 else "")
    ]
    parts += [f"{word} {r[key]}" for key, word in (("start", "from"), ("end", "until")) if r[key]]
    return ", ".join(parts + ([f"wind from {r['sectors']}°"] if r["sectors"] else []))


def regression_sentence(assessment: Assessment, pairs: Pairs, quantity: str) -> str:
    found, at = pairs.fit, f"At {pairs.match.label}"
    if not found.fitted:
        return f"{at}: {found.shortfall} ({restrictions(assessment)})."
    difference = number(abs(found.mean_difference), _PLACES[quantity] - 1, UNITS[quantity])
    label = COMPARED[quantity] if "TI" in COMPARED[quantity] else COMPARED[quantity].lower()
    before = number(pairs.fit_unfiltered.r2, 4)
    gain = f"; before filtering, R² was {before}" if before != number(found.r2, 4) else ""
    reads = f"{difference} {'above' if found.mean_difference >= 0 else 'below'}"
    if not round(found.mean_difference, _PLACES[quantity] - 1):
        reads = "the same as"
    return (
        f"{at}, {label} reads {reads} the reference on average, with slope {number(found.slope, 4)} and "
        f"R² {number(found.r2, 4)} over {count(found.pairs, 'pair')}{gain}."
    )


def fit_table(pairs: Pairs, quantity: str) -> Table:
    found, places, unit = pairs.fit, _PLACES[quantity], UNITS[quantity]
    x, y = pairs.x[pairs.used], pairs.y[pairs.used]
    half, bins = intervals(x, y, pairs.rows[pairs.used], found), fit_on_bin_means(x, y, BIN_WIDTHS[quantity])
    suffix = f" ({unit})" if unit else ""
    rows = [
        ["Pairs", number(found.pairs)],
        ["Slope", plus_minus(found.slope, half.slope, 4)],
        [f"Offset{suffix}", plus_minus(found.offset, half.offset, places)],
        ["R²", number(found.r2, 4)],
        ["Slope through origin", plus_minus(found.slope_origin, half.slope_origin, 4)],
        ["R² through origin", number(found.r2_origin, 4)],
        ["Slope on bin means", number(bins.slope, 4)],
        [f"Offset on bin means{suffix}", number(bins.offset, places)],
        [f"Mean difference{suffix}", plus_minus(found.mean_difference, half.mean_difference, places)],
        [f"RMSE{suffix}", number(found.rmse, places)],
    ]
    return Table(["Kept values", "± 95 %"], rows)


def regression_table(assessment: Assessment, quantity: str) -> Table:
    """With no rows for a quantity that cannot be compared."""
    tables = [
        (m, fit_table(pairs, quantity))
        for m in matches(assessment)[::-1]
        if quantity in comparable(assessment) and (pairs := pair(assessment, m, quantity))
    ]
    shown = (0, 1, 2, 3, 4, 6, 8, 9)
    head = [str(tables[0][1].rows[i][0]) for i in shown] if tables else []
    return Table(
        ["Height", *head], [[match.label, *(table.rows[i][1] for i in shown)] for match, table in tables]
    )


def sector_table(assessment: Assessment, pairs: Pairs, quantity: str = "speed") -> Table:
    half, places, suffix = (
        180 / SECTORS,
        _PLACES[quantity],
        (f" ({UNITS[quantity]})" if UNITS[quantity] else ""),
    )
    rows = [
        [
            f"{(centre - half) % 360:g}–{centre + half:g}°",
            number(f.pairs),
            number(f.slope, 4),
            number(f.offset, places),
            number(f.r2, 4),
            number(f.slope_origin, 4),
            number(f.mean_difference, places, signed=True),
            number(f.rmse, places),
        ]
        for centre, f in by_sector(assessment, pairs).items()
        if f.pairs
    ]
    head = [
        "Sector",
        "Pairs",
        "Slope",
        f"Offset{suffix}",
        "R²",
        "Slope through origin",
        f"Mean difference{suffix}",
        f"RMSE{suffix}",
    ]
    return Table(head, rows)


def deviation_table(found: Deviation, name: str, unit: str = "m/s") -> Table:
    rows = [
        [
            timegrid.spoken(round(at)) if name == "time" else number(at, 2),
            number(n),
            number(mean, 3, signed=True),
            number(std, 3),
        ]
        for at, n, mean, std in zip(found.centres, found.count, found.mean, found.std, strict=True)
    ]
    return Table(
        [CONDITIONS[name][0], "Pairs", *(f"{word} ({unit})" if unit else word for word in ("Mean", "Std"))],
        rows,
    )


def score_cells(score: Score, limits: Sequence[float] = ()) -> list[str]:
    matrix = score.confusion
    return [
        *(number(100 * value, 1) for value in (matrix.sensitivity, matrix.specificity, matrix.precision)),
        availability_text(score.availability, limits),
        number(score.fit.slope, 4),
        number(score.fit.r2, 4),
        number(score.speed_shift, 2, signed=True),
    ]


def bench_table(assessment: Assessment, scores: dict[str, Score]) -> Table:
    def label(name: str) -> str:
        if found := assessment.settings.filters.get(name):
            text = f"{found.label} (our formula)" if found.ours else found.label
            return f"{text}, on" if assessment.runs(name) else text
        if name == "none":
            return "No filter"
        return "Current combination, with review" if assessment.decisions else "Current combination"

    rows: list[list[str | Toned]] = [
        [label(name), *score_cells(score, assessment.limits)] for name, score in scores.items()
    ]
    rows[-1] = [Toned(str(cell), "strong") for cell in rows[-1]]
    return Table(["Filter", *SCORE_HEAD], rows)


def sweep_table(found: Sweep) -> Table:
    splits = {index: split_parts(found.splits(index).whole) for index in found.sampled}
    rows = [
        [f"{v:g}", *score_cells(found.scores[i], found.assessment.limits), *splits.get(i, ("", ""))]
        for i, v in enumerate(found.values)
    ]
    return Table(["Value", *SCORE_HEAD, "Error removed (%)", "Wind lost (%)"], rows)


def accuracy_sentence(cards: list[HeightCard]) -> str:
    if not cards:
        return "Accuracy cannot be judged: the two devices share no height."
    if not any(card.pairs for card in cards):
        return "Accuracy cannot be judged: there are no pairs."
    verbs: dict[Grade, str] = {
        "best practice": "meets best practice",
        "minimum": "meets the minimum",
        "not met": "does not meet the criteria",
        "too few data": "cannot be judged",
        "not judged": "is not judged",
    }
    parts = [
        f"{verb} {at_heights(heights, len(cards), 'not' in verb)}"
        for grade, verb in verbs.items()
        if (heights := [c.match.height for c in cards if c.accuracy == grade])
    ]
    text = f"Accuracy {', and '.join(parts) if len(parts) == 2 else listed(parts)}."
    if short := [c.match.height for c in cards if not c.covered and c.accuracy != "too few data"]:
        grades = "that grade is" if len(short) == 1 else "those grades are"
        one = sum(len(c.short_bins) for c in cards if c.match.height in short) == 1
        bins = "One speed bin has" if one else "Some speed bins have"
        text += f" {bins} too few pairs {at_heights(short, len(cards))}, so {grades} provisional."
    if any(grade == "not judged" for c in cards for _, grade in c.checks.values()):
        text += f" {CLOCK_FIRST}"
    return text


def availability_in_full(assessment: Assessment, card: AvailabilityCard) -> str:
    return f"{availability_sentence(card)} {availability_misses(assessment, card)}".strip()


def availability_sentence(card: AvailabilityCard) -> str:
    verdict = "The availability criteria are met" if card.met else "Some availability criteria are not met"
    text = f"{verdict} {card.period}."
    if card.met and card.left_out:
        text += f" That leaves out the {timegrid.duration(card.left_out)} for which the reference ran on."
    return text


def availability_misses(assessment: Assessment, card: AvailabilityCard) -> str:
    """Which criteria are missed, when and where. Empty if none is."""
    profiles, parts = assessment.profiles, []

    def when(met: Mask) -> str:
        titles = [title for title, ok in zip(profiles.month_titles, met[:-1], strict=True) if not ok]
        months = listed([title_in_words(title) for title in titles])
        if len(titles) > 3:
            months = "every month" if not met[:-1].any() else f"{len(titles)} of {len(met) - 1} months"
        return " and ".join(filter(None, ("" if met[-1] else "overall", months and f"in {months}")))

    if not card.system_met.all():
        parts.append(f"system availability {when(card.system_met)}")
    if heights := profiles.heights[~card.processed_met.all(0)].tolist():
        where = at_heights(heights, len(profiles.heights))
        parts.append(f"post-processed availability {when(np.asarray(card.processed_met.all(1)))}, {where}")
    return f"Too low: {'; '.join(parts)}." if parts else ""


def check_cells(card: HeightCard) -> list[str | Toned]:
    """The overall grade, and then each of CHECKS."""

    def cell(name: str) -> str | Toned:
        if name not in card.checks:
            return MISSING
        value, grade = card.checks[name]
        return Toned(number(value, 2 if "°" in CHECKS[name] else 4), _TONES[grade])

    scope = "" if "direction_r2" in card.checks or card.accuracy == "too few data" else ", speed only"
    return [Toned(card.accuracy.capitalize() + scope, _TONES[card.accuracy]), *map(cell, CHECKS)]


def scorecard_table(cards: list[HeightCard]) -> Table:
    rows = [
        [c.match.label, *check_cells(c), Toned("Full", "good") if c.covered else Toned("Short", "bad")]
        for c in cards[::-1]
    ]
    return Table(["Height", "Accuracy", *CHECKS.values(), "Coverage"], rows, labels=2)


def coverage_table(cards: list[HeightCard], criteria: Criteria) -> Table:
    rows = [
        [
            c.match.label,
            *(number(n) if n >= criteria.points_per_bin else Toned(number(n), "bad") for n in c.coverage),
        ]
        for c in cards[::-1]
    ]
    return Table(["Height", *(f"{a}–{b}" for a, b in itertools.pairwise(COVERAGE_EDGES))], rows)


def availability_table(assessment: Assessment, card: AvailabilityCard) -> Table:
    values, met = (
        np.column_stack([card.system, card.processed]),
        np.column_stack([card.system_met, card.processed_met]),
    )
    rows = [
        [
            month,
            *(
                availability_text(value, assessment.limits)
                if ok
                else Toned(availability_text(value, assessment.limits), "bad")
                for value, ok in zip(values[m], met[m], strict=True)
            ),
        ]
        for m, month in enumerate([*assessment.profiles.month_titles, "Overall"])
    ]
    return Table(["Month", "System", *counted_heights(assessment.profiles)], rows)


def budget_sentence(assessment: Assessment, pairs: Pairs) -> str:
    bins = bin_table(pairs, assessment.settings.of("budget"))
    totals, of = bins.total[bins.complete], len(CENTRES)
    some = {0: f"none of the {of} bins holds", 1: f"1 of {of} bins holds", of: f"all {of} bins hold"}
    held = some.get(len(totals), f"{len(totals)} of {of} bins hold")
    text = f"At {pairs.match.label}, {held} {FEWEST_RECORDS} records or more."
    if not totals.size:
        return text
    low, high = number(totals.min(), 1), number(totals.max(), 1)
    extent = f"is {high}" if low == high else f"runs from {low} to {high}"
    text += f" {'Its' if len(totals) == 1 else 'Their'} uncertainty {extent} %."
    return f"{text} {example_terms(assessment)}".strip()


def example_terms(assessment: Assessment) -> str:
    """Which of the budget's terms the user has left as the source's worked example has them."""
    terms = assessment.settings.of("budget")
    left = [term.name for term in BUDGET.parameters if terms[term.name] == term.default]
    if not left:
        return ""
    still = "term is still that" if len(left) == 1 else "terms are still those"
    return f"The {listed(left)} {still} of RP 15's example, and not this site's."


def budget_table(assessment: Assessment, pairs: Pairs) -> Table:
    bins = bin_table(pairs, assessment.settings.of("budget"))
    columns = (bins.reference_mean, bins.device_mean, bins.device_std, bins.deviation, bins.precision)
    rows = [
        [
            f"{centre - 0.25:g}–{centre + 0.25:g}",
            number(bins.count[i]) if bins.complete[i] else Toned(number(bins.count[i]), "bad"),
            *(number(column[i], 2) for column in columns),
            *(f"{term:g}" for term in bins.terms.values()),
            number(bins.total[i], 2),
        ]
        for i, centre in enumerate(CENTRES)
    ]
    speeds = ["Reference (m/s)", "Device (m/s)", "Device std (m/s)"]
    terms = ["Deviation (%)", "Precision (%)", "Reference (%)", "Mounting (%)", "Site (%)", "Total (%)"]
    return Table(["Bin (m/s)", "Records", *speeds, *terms], rows)
