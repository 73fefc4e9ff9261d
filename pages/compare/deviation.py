"""Device minus reference, against the conditions."""

from typing import Any

import numpy as np
from dash import Input, Output

from windsieve.analysis.assessment.pairs import UNITS, matches, pair
from windsieve.analysis.findings.faults import comparable
from windsieve.analysis.model.quantities import Quantity
from windsieve.analysis.model.timegrid import spoken
from windsieve.analysis.review.lasso import Points
from windsieve.analysis.verification.deviation import CONDITIONS, Deviation, condition, deviation_against
from windsieve.components.figures import scatter
from windsieve.components.figures.names import Names
from windsieve.components.figures.theme import message
from windsieve.components.grounds import grounded
from windsieve.components.inspection import live_profile, plotted_slot, profile_card, show_pair, show_profile
from windsieve.components.live import live
from windsieve.components.reference import no_match
from windsieve.components.results import verification
from windsieve.components.results.table import number
from windsieve.components.widgets import Node, answer, plot_card, row, select, table, table_card, toolbar
from windsieve.pages.compare.regression import QUANTITY, pairs_of, quantity_choice
from windsieve.pages.review.lasso import lasso, lassoable
from windsieve.server.scene import Scene

AGAINST = Input("deviation-against", "value")
_FEWEST = 10  # pairs, for a bin to be named in the sentence


def layout(scene: Scene) -> Node:
    some = matches(scene.assessment)[:1]
    known = {
        name: title
        for name, (title, _) in CONDITIONS.items()
        if all(condition(scene.assessment, m, name) is not None for m in some)
    }
    return [
        answer("deviation-answer"),
        toolbar(
            quantity_choice(scene),
            select("Against", known, scene.query.get("against"), 240, False, id="deviation-against"),
        ),
        plot_card("Device minus reference", "deviation-scatter", 340, lasso("deviation-scatter")),
        row(table_card("Bins", "deviation-table"), profile_card("deviation")),
    ]


def _found(scene: Scene, quantity: str, against: str) -> Deviation | None:
    if quantity not in comparable(scene.assessment):
        return None
    chosen = [m for m in matches(scene.assessment) if against == "height" or m.column == scene.column]
    return deviation_against(
        scene.assessment, [p for m in chosen if (p := pair(scene.assessment, m, quantity))], against
    )


def _place(against: str, centre: float) -> str:
    """`where the reference speed is 25.53 m/s`."""
    if against == "time":
        return f"around {spoken(round(centre))} UTC"
    name, _, unit = CONDITIONS[against][0].partition(" (")
    name = name if name.isupper() else name[0].lower() + name[1:]
    return f"where the {name} is {number(centre, 0 if against == 'height' else 2, unit[:-1])}"


@live(
    Output("deviation-answer", "children"),
    Output("deviation-scatter", "figure"),
    Output("deviation-table", "children"),
    QUANTITY,
    AGAINST,
)
def show_deviation(scene: Scene, quantity: str, against: str) -> tuple[Any, ...]:
    found, unit = _found(scene, quantity, against), UNITS[quantity]
    if found is None:
        return no_match(scene), message("No reference at this height."), None
    sentence = f"No bin has {_FEWEST} pairs."
    if (found.count >= _FEWEST).any():
        worst = int(np.argmax(np.where(found.count >= _FEWEST, np.abs(found.mean), -1)))
        sentence = (
            f"Among bins of {_FEWEST} pairs or more, the mean deviation is largest "
            f"{_place(against, found.centres[worst])}: {number(found.mean[worst], 3, unit, signed=True)}."
        )
    names = Names.of(scene.assessment)
    where = "" if against == "height" else f", {scene.height:g} m"
    what = quantity.upper() if quantity == "ti" else quantity
    title = Quantity(f"{names.device} − {names.reference}{where}: {what}", unit).title
    return (
        grounded(sentence, scene.assessment, len(found.rows)),
        scatter.deviation(found, against, title, names, ti=quantity == "ti"),
        table(verification.deviation_table(found, against, unit)),
    )


@lassoable("deviation-scatter", QUANTITY, AGAINST)
def deviation_points(scene: Scene, quantity: str, against: str) -> Points | None:
    found = _found(scene, quantity, against) if against in CONDITIONS else None
    if found is None:
        return None
    columns = (
        np.searchsorted(scene.profiles.heights, found.condition) if against == "height" else scene.column
    )
    return Points(found.condition, found.deviation, found.rows, columns, paired=True)


@live_profile("deviation", Input("deviation-scatter", "clickData"), QUANTITY, AGAINST)
def show_point(scene: Scene, click: dict[str, Any] | None, quantity: str, against: str) -> tuple[Any, ...]:
    found = _found(scene, quantity, against) if click else None
    if (
        not click
        or found is None
        or not found.rows.size
        or isinstance(click["points"][0]["x"], str) != (against == "time")
    ):
        return show_pair(scene, pairs_of(scene, quantity) or pairs_of(scene, "speed"), None)
    point = click["points"][0]
    x = plotted_slot(point["x"]) if against == "time" else point["x"]
    distance = np.hypot(
        (found.condition - x) / (np.ptp(found.condition) or 1),
        (found.deviation - point["y"]) / (np.ptp(found.deviation) or 1),
    )
    nearest = int(np.argmin(distance))
    column = scene.profiles.nearest(found.condition[nearest]) if against == "height" else scene.column
    return show_profile(scene, int(found.rows[nearest]), column)
