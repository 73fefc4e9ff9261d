"""One parameter across its range, and a suggested value."""

from typing import Any

from dash import Input, Output, State, clientside_callback, html

from windsieve.analysis.assessment.settings import GROUPS, PARAMETERS
from windsieve.analysis.verification.scores import METRICS
from windsieve.analysis.verification.sweep import Goal, Sweep, suggest, sweep, sweepable
from windsieve.components.figures.bench import sweep_curves
from windsieve.components.live import live
from windsieve.components.reference import SCOPES, columns_in
from windsieve.components.results.table import Table, number
from windsieve.components.results.verification import SCORE_HEAD, score_cells
from windsieve.components.widgets import (
    Node,
    answer,
    button,
    card,
    hint,
    note,
    plot_card,
    row,
    segments,
    select,
    table,
    text_input,
    toolbar,
)
from windsieve.server.actions import Fields
from windsieve.server.scene import Scene

GRAPHS = ("sweep-scores", "sweep-fit", "sweep-shift")
KEY, SCOPE = Input("sweep-key", "value"), Input("sweep-scope", "value")
_GOALS = ("sensitivity", "precision", "specificity", "r2", "availability")


def _label(key: str) -> str:
    return f"{GROUPS[key.split('.')[0]].label}: {PARAMETERS[key].label[0].lower()}{PARAMETERS[key].label[1:]}"


def layout(scene: Scene) -> Node:
    keys = {key: _label(key) for key in sweepable(scene.assessment)}
    first_on = next((key for key in keys if scene.settings.on(key.split(".")[0])), None)
    goals = {name: METRICS[name] for name in _GOALS}
    ask = toolbar(
        select("Most", goals, "sensitivity", 140, id="goal-most"),
        select("while", goals, "availability", 140, id="goal-keeping"),
        text_input("is at least (%)", "floor", 90, 110, id="goal-floor"),
        html.Button("Suggest", id="goal-suggest", className="button primary"),
    )
    return [
        answer("sweep-answer"),
        toolbar(
            select(
                "Parameter",
                keys,
                scene.query.get("key", first_on),
                320,
                False,
                id="sweep-key",
                maxDropdownHeight=420,
            ),
            segments("sweep-scope", SCOPES, scene.query.get("scope")),
        ),
        plot_card("Scores: click to set the value", "sweep-scores", 280),
        row(plot_card("Regression", "sweep-fit", 240), plot_card("Shift in mean speed", "sweep-shift", 240)),
        card(
            "Suggest a value",
            ask
            if scene.assessment.reference
            else hint("A suggestion needs a reference to tell good values from bad."),
            html.Div(id="goal-result"),
        ),
    ]


def _swept(scene: Scene, key: str, scope: str) -> Sweep:
    """The curves do not depend on the swept value itself, so moving it only moves the mark."""
    others = scene.assessment.under(scene.settings.set({key: PARAMETERS[key].default}))
    columns = columns_in(scene, scope)
    identity = ("sweep", key, *columns, others.identity, others.reference and others.reference.identity)
    return scene.profiles.masks.get(identity, lambda: sweep(others, key, columns))


@live(Output("sweep-answer", "children"), *(Output(graph, "figure") for graph in GRAPHS), KEY, SCOPE)
def show_sweep(scene: Scene, key: str, scope: str) -> tuple[Any, ...]:
    found, parameter, current = (
        _swept(scene, key, scope),
        sweepable(scene.assessment)[key],
        scene.settings[key],
    )
    availability = found.curve("availability")
    where = f"at {scene.height:g} m" if scope == "height" else "over all heights"
    sentence = (
        f"From {parameter.show(found.values[0])} to {parameter.show(found.values[-1])}, "
        f"availability {where} goes from {number(availability[0], 1)} to {number(availability[-1], 1, '%')}, "
        "with the other filters as they are."
    )
    if not scene.settings.on(key.split(".")[0]):
        sentence += " This filter is off; the curves show it on."
    panels = (
        (("sensitivity", "specificity", "precision", "availability"), "Score (%)"),
        (("slope", "r2"), "Slope and R²"),
        (("speed_shift",), "Shift (%)"),
    )
    return sentence, *(sweep_curves(found, parameter, current, metrics, title) for metrics, title in panels)


@live(
    Output("goal-result", "children"),
    Input("goal-suggest", "n_clicks"),
    KEY,
    SCOPE,
    *(State(f"goal-{name}", "value") for name in ("most", "keeping", "floor")),
    on_load=False,
)
def show_suggestion(
    scene: Scene, clicks: int | None, key: str, scope: str, most: str, keeping: str, floor: str
) -> Node:
    if not clicks:
        return None
    goal = Goal(most, keeping, Fields(floor=floor).number("floor", "The goal", 0, 100))
    found = suggest(_swept(scene, key, scope), goal)
    if isinstance(found, str):
        return note(found)
    rows = [["Tuned on: weeks 1, 3, 5…", *score_cells(found.tuning)]]
    verdict = "With one week of data or less, it cannot be tested on weeks that it was not tuned on."
    if found.held_out:
        rows.append(["Not tuned on: weeks 2, 4, 6…", *score_cells(found.held_out)])
        verdict = (
            "On the weeks that it was not tuned on, "
            f"the goal {'holds' if goal.holds(found.held_out) else 'does not hold'}."
        )
    use = button("Use this value", set={key: found.value, f"{key.split('.')[0]}.enabled": True})
    text = f"{_label(key)} {PARAMETERS[key].show(found.value)} meets the goal best. {verdict}"
    return [note(text, use, tone="info"), table(Table(["Weeks", *SCORE_HEAD], rows))]


for _graph in GRAPHS:
    clientside_callback(
        "function (click, key) { if (click) windsieve.adjust(key, click.points[0].x); }",
        Input(_graph, "clickData"),
        State("sweep-key", "value"),
        prevent_initial_call=True,
    )
