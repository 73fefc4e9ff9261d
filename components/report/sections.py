"""The Full report, and its sections. One with no data gives no blocks, and is left out."""

from collections.abc import Callable

from windsieve.analysis.assessment.pairs import speed_pairs
from windsieve.analysis.assessment.period import chosen_span
from windsieve.analysis.assessment.totals import totals
from windsieve.analysis.assessment.vertical import lacks_inflow
from windsieve.analysis.ingest.dual_pair import pair_in
from windsieve.analysis.model import sources
from windsieve.analysis.model.decisions import log_of
from windsieve.analysis.model.devices import INSTRUMENTS, ROLES
from windsieve.analysis.model.wording import title_in_words
from windsieve.analysis.motion.correction import lacks_motion
from windsieve.analysis.resource.estimate import Resource
from windsieve.analysis.runtime.tasks import Runner
from windsieve.analysis.scanning.filters import RAY_FILTERS
from windsieve.analysis.uncertainty.target import plan
from windsieve.analysis.verification.availability import availability_card
from windsieve.analysis.verification.dual_doppler import records_over
from windsieve.analysis.verification.scorecard import height_cards
from windsieve.analysis.verification.scores import bench
from windsieve.components.figures import scatter, timeline
from windsieve.components.figures.names import Names
from windsieve.components.figures.scanning import beam_plan, dual_series
from windsieve.components.report import front, logbook, trial, wind
from windsieve.components.report.blocks import Block, Front, Subject, drawn, gaps_joined, tabled
from windsieve.components.report.estimate import best_estimate, estimate_summary
from windsieve.components.report.guideline import has_twin, precision_section, rain_section
from windsieve.components.report.motion import motion_section
from windsieve.components.report.pins import pinned_views
from windsieve.components.report.turbulence import turbulence_section, turbulence_verdicts, verified
from windsieve.components.results import (
    devices,
    filtering,
    review,
    scanning,
    uncertainty,
    verification,
)
from windsieve.components.results.headline import whole_headline
from windsieve.components.results.resource import SPLIT_METHOD, split_table
from windsieve.components.results.table import Table
from windsieve.components.results.trial import scorecard_grounds

_LONGEST_LOG = 1000
_MOST_WARNINGS = 8


def full_front(s: Subject) -> Front:
    a, criteria = s.assessment, s.campaign.criteria
    cards = height_cards(a, criteria)
    against = f" The reference is {a.reference.device.name}." if a.reference else ""
    return Front(
        title="Quality control report",
        measured=front.measured(s) + against,
        tiles=whole_headline(a, s.column),
        verdicts=[
            front.availability_verdict(s),
            *([front.accuracy_verdict(s, cards)] if cards else []),
            *turbulence_verdicts(s),
        ],
        basis=scorecard_grounds(a, cards, criteria)[1] if cards else front.criteria_basis(s),
        findings=[
            front.kept_finding(s),
            " ".join([front.removal_finding(s), *front.decisions_finding(s)]),
            *estimate_summary(s),
            *front.regression_finding(s),
        ],
        actions=[*front.doubts(s), *front.estimate_doubts(s)],
        comments=s.campaign.paperwork.comments,
        figures=[front.speed_figure(s)],
    )


def _campaign(s: Subject) -> list[Block]:
    rows = [
        [d.name, ROLES[d.role], INSTRUMENTS[d.instrument], "Floating" if d.floats else "Fixed"]
        for d in s.campaign.devices
    ]
    return [
        *tabled("Devices", Table(["Name", "Role", "Instrument", "Mounting"], rows, labels=4)),
        Block(s.assessment.device.name, facts=tuple(devices.import_facts(s.assessment.whole.device))),
        *(logbook.event_blocks(s) if logbook.events_of(s) else []),
    ]


def _assumptions(s: Subject) -> list[Block]:
    both = [a.device for a in (s.assessment, s.assessment.reference) if a]
    blocks = [
        Block(
            d.name,
            items=(
                *d.summary.assumptions,
                *d.summary.warnings[:_MOST_WARNINGS],
                *(["The full record has more warnings."] if d.summary.warnings[_MOST_WARNINGS:] else []),
                *map(devices.correction_text, d.summary.corrections),
            ),
        )
        for d in both
    ]
    return [block for block in blocks if block.items]


def _filters(s: Subject) -> list[Block]:
    table, reference = filtering.filters_table(s.assessment), s.assessment.reference
    return [
        *(tabled("Filters in force", table) or [Block(text="No filter is on.")]),
        *(
            [Block(text=f"The reference's own filters: {filtering.filters_in_words(reference)}.")]
            if reference
            else []
        ),
        *drawn(
            "What removed what: darker is more",
            *(
                [timeline.removal_map(s.assessment, slice(0, len(s.assessment.profiles)))]
                if s.assessment.removed_by
                else []
            ),
        ),
    ]


def _availability(s: Subject) -> list[Block]:
    return tabled(
        "After filtering, by month (%)",
        filtering.monthly_table(s.assessment),
        "A part month counts only its intervals within the period, and a height those since it was added.",
    )


def _resource(s: Subject) -> list[Block]:
    a = s.assessment
    return [
        *tabled("By height", filtering.effect_table(a), "A value that two filters flag counts under both."),
        *tabled("The shift, split", split_table(Resource(a)), SPLIT_METHOD),
        *wind.climate(s),
    ]


def _verification(s: Subject) -> list[Block]:
    a, criteria, every = s.assessment, s.campaign.criteria, speed_pairs(s.assessment)
    if not any(pairs.rows.size for pairs in every):
        return []
    pairs = min(every, key=lambda found: abs(found.match.column - s.column))
    cards, months = height_cards(a, criteria), availability_card(a, criteria)
    bad = f"Bad means more than {a.settings['scoring.bad_deviation']:g} m/s from the reference."
    return [
        *trial.siting(s, cards),
        *drawn(
            f"Speed at {pairs.match.label}",
            scatter.regression(pairs, "speed", Names.of(a)),
            height=280,
            remark=f"Using {verification.restrictions(a)}.",
        ),
        *tabled("Speed, with 95 % intervals", verification.regression_table(a, "speed")),
        *tabled("Direction, with 95 % intervals", verification.regression_table(a, "direction")),
        *tabled(
            "Scorecard",
            verification.scorecard_table(cards),
            f"{verification.GRADE_KEY}. {criteria.edition}. This is no certification.",
        ),
        *tabled("Pairs in each speed bin (m/s)", verification.coverage_table(cards, criteria)),
        *trial.progress(s, cards, pairs),
        *tabled(
            "System and post-processed availability (%)",
            gaps_joined(verification.availability_table(a, months)),
            verification.availability_sentence(months),
        ),
        *tabled(
            "Filter bench, all matched heights",
            verification.bench_table(a, bench(a, [p.match.column for p in every])),
            bad,
        ),
        *tabled(
            f"RP 15 bins at {pairs.match.label}",
            verification.budget_table(a, pairs),
            f"✗ marks a bin with fewer than six records. {verification.example_terms(a)}",
        ),
    ]


def _uncertainty(s: Subject) -> list[Block]:
    a = s.assessment
    if "monthly_target" in a.unavailable:
        return []
    blocks = [
        Block(text=uncertainty.uncertainty_sentence(a, s.column), remark=f"Source: {sources.VAISALA}."),
        *tabled(f"By month, at {s.height}", uncertainty.totals_table(totals(a, "month", s.column), "Month")),
        *tabled("By height", uncertainty.totals_table(totals(a, "height", s.column), "Height")),
        *tabled(f"The three presets, at {s.height}", uncertainty.presets_table(a, s.column)),
    ]
    if a.runs("monthly_target"):
        found = plan(
            a.profiles, a.kept_before_target, a.readmissible, a.settings["monthly_target.availability"]
        )
        blocks += tabled(
            "Monthly target",
            uncertainty.target_table(a, found, s.column),
            uncertainty.target_sentence(a, found, s.column),
        )
        for index, month in enumerate(a.profiles.month_titles):
            blocks += tabled(
                f"Bins admitted in {title_in_words(month)}",
                uncertainty.admitted_table(found, index, s.column),
            )
    return blocks


def _scanning(s: Subject) -> list[Block]:
    if s.campaign.pairing is None:
        return []
    found, values = pair_in(s.campaign.scanners(), s.campaign.pairing), s.campaign.raw_settings.of("scanning")
    span = chosen_span(s.assessment)
    whole = found.ten_minutes_by_filter(RAY_FILTERS, values, Runner())
    records = {name: records_over(each, span) for name, each in whole.items()}
    text = " ".join(
        [
            scanning.pair_sentence(found, records["density"], "density", values["recovery"]),
            *found.crossing.warnings,
        ]
    )
    return [
        Block(
            text=text,
            remark=f"A record is valid above {values['recovery']:g} % recovery. Source: {sources.OWC}.",
        ),
        *tabled("By filter", scanning.filters_table(records, values["recovery"])),
        *drawn(
            "The beams, and the wind where they cross",
            beam_plan(found.crossing, (found.a.name, found.b.name)),
            dual_series(records["density"], values["recovery"], None),
        ),
    ]


def _review(s: Subject) -> list[Block]:
    log = log_of(s.campaign.decisions, s.assessment.device.id)
    more = (
        f"The first {_LONGEST_LOG:,} of {len(log):,} entries; the exported log holds them all."
        if len(log) > _LONGEST_LOG
        else ""
    )
    table = review.log_table(log, s.notes)
    entries = tabled("Log", Table(table.head, table.rows[:_LONGEST_LOG], table.labels), more)
    return (
        [*tabled("Reviewers against the filters", review.overturned_table(s.assessment)), *entries]
        if log
        else []
    )


SECTIONS: dict[str, tuple[str, Callable[[Subject], list[Block]]]] = {
    "campaign": ("Campaign", _campaign),
    "assumptions": ("Assumptions", _assumptions),
    "filters": ("Filters", _filters),
    "availability": ("Availability", _availability),
    "resource": ("Effect on the resource", _resource),
    "estimate": ("Best estimate", best_estimate),
    "verification": ("Verification", _verification),
    "turbulence": ("TI verification", turbulence_section),
    "uncertainty": ("Uncertainty", _uncertainty),
    "rain": ("Rain and inflow", rain_section),
    "precision": ("Precision, side by side", precision_section),
    "motion": ("Buoy motion", motion_section),
    "scanning": ("Scanning lidars", _scanning),
    "review": ("Review log", _review),
    "pins": ("Pinned views", pinned_views),
}


def without_data(s: Subject) -> set[str]:
    """The sections that will be left out, found without building them."""
    a = s.assessment
    empty = {
        "verification": not any(pairs.rows.size for pairs in speed_pairs(a)),
        "uncertainty": "monthly_target" in a.unavailable,
        "turbulence": not verified(s),
        "rain": bool(lacks_inflow(a.device)),
        "precision": not has_twin(a),
        "motion": bool(lacks_motion(a.device)),
        "scanning": s.campaign.pairing is None,
        "review": not log_of(s.campaign.decisions, a.device.id),
        "pins": not s.campaign.pins,
    }
    return {name for name, is_empty in empty.items() if is_empty}
