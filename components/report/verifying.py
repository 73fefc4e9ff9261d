"""The Verification report: a device against its reference."""

from windsieve.analysis.assessment.pairs import pair, speed_pairs
from windsieve.analysis.comparison.criteria import GRADED
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.findings.faults import comparable
from windsieve.analysis.model.devices import INSTRUMENTS
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.wording import at_heights, count
from windsieve.analysis.verification.availability import availability_card
from windsieve.analysis.verification.grounds import grounds
from windsieve.analysis.verification.scorecard import HeightCard, height_cards
from windsieve.components.figures import scatter
from windsieve.components.figures.names import Names
from windsieve.components.figures.theme import Figure
from windsieve.components.report import front, logbook, trial
from windsieve.components.report.blocks import (
    Block,
    Front,
    Section,
    Subject,
    Verdict,
    drawn,
    gaps_joined,
    tabled,
)
from windsieve.components.report.turbulence import turbulence_section, turbulence_verdicts
from windsieve.components.results import filtering, verification
from windsieve.components.results.headline import Tile
from windsieve.components.results.table import Table, Toned, heights_text, number

_NO_TI = "At no shared height do both devices give a standard deviation or a TI."


def lacks_reference(s: Subject) -> str | None:
    a = s.assessment
    if a.reference is None:
        return f"A Verification report needs a reference, and {a.device.name} has none."
    if not any(pairs.rows.size for pairs in speed_pairs(a)):
        return (
            f"A Verification report needs pairs, and {a.device.name} and {a.reference.device.name} "
            "never measured at the same height and time in this period."
        )
    return None


def nearest_pairs(s: Subject) -> Pairs:
    if reason := lacks_reference(s):
        raise InputError(reason)
    filled = (pairs for pairs in speed_pairs(s.assessment) if pairs.rows.size)
    return min(filled, key=lambda found: abs(found.match.column - s.column))


def _directions(s: Subject, speeds: Pairs) -> Pairs | None:
    found = pair(s.assessment, speeds.match, "direction") if "direction" in comparable(s.assessment) else None
    return found if found and found.rows.size else None


def _scatter(s: Subject, pairs: Pairs, quantity: str) -> Figure:
    figure = scatter.regression(pairs, quantity, Names.of(s.assessment))
    figure["data"] = [t | {"showlegend": False} if t.get("name") == "1:1" else t for t in figure["data"]]
    return figure


def _coverage_verdict(s: Subject, cards: list[HeightCard]) -> Verdict:
    needed = count(s.campaign.criteria.points_per_bin, "pair")
    short = [card.match.height for card in cards if not card.covered]
    if short:
        text = f"At least one speed bin from 2 to 16 m/s has under {needed} {at_heights(short, len(cards))}."
        return Verdict("Coverage", Toned("Short", "bad"), text)
    where = at_heights([card.match.height for card in cards], len(cards))
    return Verdict(
        "Coverage", Toned("Full", "good"), f"Every speed bin from 2 to 16 m/s has {needed} {where}."
    )


def _accuracy_actions(cards: list[HeightCard]) -> list[str]:
    lines = []
    if failed := [card.match.height for card in cards if card.accuracy == "not met"]:
        lines.append(f"Accuracy is not verified {at_heights(failed, len(cards), True)}: see the criteria.")
    if short := [card.match.height for card in cards if not card.covered]:
        lines.append(f"More pairs are needed {at_heights(short, len(cards))} before the grades are final.")
    return lines


def _availability_action(s: Subject) -> list[str]:
    card = availability_card(s.assessment, s.campaign.criteria)
    return [] if card.met else ["Availability is under its criteria: the table by month shows when."]


def verification_front(s: Subject) -> Front:
    a, speeds = s.assessment, nearest_pairs(s)
    cards, turns, fit = height_cards(a, s.campaign.criteria), _directions(s, speeds), speeds.fit
    found, at = grounds(a), f"at {speeds.match.label}"
    shared = front.heights_words([card.match.height for card in cards])
    if turns:
        direction = verification.regression_sentence(a, turns, "direction")
    else:
        direction = f"Directions are not compared {at}."
    return Front(
        title="Verification report",
        measured=f"{found.device} is compared with {found.reference} {shared}, "
        f"{front.span_text(s)}. {found.siting}",
        tiles=[
            Tile("pairs", f"Pairs {at}", number(fit.pairs), verification.restrictions(a).capitalize()),
            Tile("slope", "Slope through the origin", number(fit.slope_origin, 4), f"Speed {at}"),
            Tile("r2", "R² through the origin", number(fit.r2_origin, 4), f"Speed {at}"),
            Tile(
                "bias",
                "Mean difference",
                number(fit.mean_difference, 2, "m/s", True),
                "Device less reference",
            ),
        ],
        verdicts=[
            front.accuracy_verdict(s, cards),
            _coverage_verdict(s, cards),
            *(turbulence_verdicts(s) or [Verdict("TI", Toned("Not compared", "muted"), _NO_TI)]),
            front.availability_verdict(s),
        ],
        basis=f"{front.criteria_basis(s)} This is no certification.",
        findings=[
            verification.regression_sentence(a, speeds, "speed"),
            direction,
            verification.budget_sentence(a, speeds),
            front.removal_finding(s),
            *front.decisions_finding(s),
        ],
        actions=[*_accuracy_actions(cards), *_availability_action(s), *front.doubts(s)],
        comments=s.campaign.paperwork.comments,
        figures=[front.speed_figure(s)],
    )


def _set_up(s: Subject) -> Table:
    both = [one for one in (s.assessment.whole, s.assessment.reference) if one]
    rows = {
        "Name": [one.device.label for one in both],
        "Instrument": [INSTRUMENTS[one.device.instrument] for one in both],
        "Mounting": ["Floating" if one.device.floats else "Fixed" for one in both],
        "Heights": [heights_text(one.profiles.heights.tolist()) for one in both],
        "Position": [logbook.position_text(s, one.device) or "Not known" for one in both],
        "Filters": [filtering.filters_in_words(one) for one in both],
    }
    return Table(["", "Under test", "Reference"], [[name, *cells] for name, cells in rows.items()], labels=3)


def _limits(s: Subject) -> Table:
    criteria = s.campaign.criteria
    rows = [
        [label, str(getattr(criteria, name).best), str(getattr(criteria, name).minimum)]
        for name, label in GRADED.items()
    ]
    return Table(["Check", "Best practice", "Minimum"], rows)


def _budget(s: Subject, speeds: Pairs) -> list[Block]:
    """The three terms that are the same in every bin go under the table."""
    table = verification.budget_table(s.assessment, speeds)
    fixed = [i for i, name in enumerate(table.head) if name in ("Reference (%)", "Mounting (%)", "Site (%)")]
    terms = ", ".join(f"{table.head[i].removesuffix(' (%)').lower()} {table.rows[0][i]} %" for i in fixed)
    head, *rows = ([str(c) for i, c in enumerate(row) if i not in fixed] for row in (table.head, *table.rows))
    return [
        *tabled(
            f"By speed bin at {speeds.match.label}, after IEA Wind RP 15",
            Table(head, rows),
            f"{verification.budget_sentence(s.assessment, speeds)} Each total includes {terms}. "
            "✗ marks a bin with fewer than six records.",
        ),
    ]


def verification_sections(s: Subject) -> list[Section]:
    a, criteria, speeds = s.assessment, s.campaign.criteria, nearest_pairs(s)
    cards, turns, at = height_cards(a, criteria), _directions(s, speeds), f"at {speeds.match.label}"
    months = availability_card(a, criteria)
    figures = [_scatter(s, speeds, "speed"), *([_scatter(s, turns, "direction")] if turns else [])]
    fits = [
        *drawn(
            f"Speed and direction {at}" if turns else f"Speed {at}",
            *figures,
            height=300,
            remark=f"Pairs are used with the {verification.restrictions(a)}.",
        ),
        *tabled("Speed, with 95 % intervals", verification.regression_table(a, "speed")),
        *tabled("Direction, with 95 % intervals", verification.regression_table(a, "direction")),
    ]
    graded = [
        *tabled("Scorecard", verification.scorecard_table(cards), f"{verification.GRADE_KEY}."),
        *tabled("Limits", _limits(s), f"{front.criteria_basis(s)} This is no certification."),
        *tabled(
            "System and post-processed availability (%)",
            gaps_joined(verification.availability_table(a, months)),
            verification.availability_sentence(months),
        ),
    ]
    covered = tabled(
        "Pairs in each speed bin (m/s)",
        verification.coverage_table(cards, criteria),
        f"Each bin needs {count(criteria.points_per_bin, 'pair')}.",
    )
    events = logbook.event_blocks(s) if logbook.events_of(s) else []
    return [
        Section("Set-up", [*tabled("", _set_up(s)), *events]),
        Section("Distance and overlap", trial.siting(s, cards)),
        Section("Speed and direction", fits),
        Section("Turbulence intensity", turbulence_section(s) or [Block(text=_NO_TI)]),
        Section("Coverage", [*covered, *trial.progress(s, cards, speeds)]),
        Section("Criteria", graded),
        Section("Uncertainty", _budget(s, speeds)),
    ]
