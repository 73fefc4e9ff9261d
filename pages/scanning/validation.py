"""Dual-Doppler wind against a reference."""

from typing import Any

from dash import Input, Output

from windsieve.analysis.assessment.assessment import assess
from windsieve.analysis.assessment.pairs import COMPARED
from windsieve.analysis.ingest.dual_device import dual_fast
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.timegrid import spoken
from windsieve.analysis.model.wording import count
from windsieve.analysis.scanning.validation import SPECTRA_DAYS, sectors, turbulence_spectra
from windsieve.analysis.verification.dual_doppler import (
    HEIGHT_TOLERANCE,
    VALIDATED,
    Concurrent,
    clock_differs,
)
from windsieve.components.figures import scanning as figures
from windsieve.components.figures.names import Names, shortened
from windsieve.components.figures.theme import literal
from windsieve.components.jobs import in_background
from windsieve.components.live import live
from windsieve.components.results import scanning
from windsieve.components.results.table import number
from windsieve.components.results.verification import CLOCK_FIRST
from windsieve.components.widgets import (
    Node,
    answer,
    empty_state,
    hint,
    link,
    plot_card,
    row,
    segments,
    select,
    table,
    table_card,
    toolbar,
)
from windsieve.pages.scanning.pair import all_records, pair_of
from windsieve.pages.scanning.single import FILTERS
from windsieve.server.scene import Scene, View

_FIGURES = ("slope", "r2", "aligned", "across", "aligned-spectrum", "across-spectrum")


def layout(scene: Scene) -> Node:
    try:
        pair = pair_of(scene)
    except InputError as error:
        return empty_state(
            "No pair yet",
            str(error),
            link("Dual-Doppler", scene.resolved.address("/scanning", tab="pair"), "button primary"),
        )
    near = [
        d
        for d in scene.campaign.devices
        if d.instrument != "scanning" and abs(d.profiles.heights - pair.height).min() <= HEIGHT_TOLERANCE
    ]
    if not near:
        text = (
            f"No device measures within {HEIGHT_TOLERANCE:g} m of the crossing's height, {pair.height:g} m. "
            "Add a mast's files, or correct that height."
        )
        return empty_state(
            "No reference",
            text,
            link("Files and devices", View(campaign=scene.folder.id).address("/"), "button primary"),
        )
    near.sort(key=lambda device: (device.role != "reference", device.fast is None))
    spectra = hint(
        f"Mean spectra of speed over intervals that both nearly fill, from up to {SPECTRA_DAYS} days. "
        "The reference needs fast data to appear."
    )
    return [
        answer("validation-answer"),
        toolbar(
            select(
                "Reference",
                {d.id: d.name for d in near},
                scene.query.get("against"),
                170,
                False,
                id="validation-against",
            ),
            select(
                "Filter", FILTERS, scene.query.get("filter", "density"), 210, False, id="validation-filter"
            ),
            segments(
                "validation-quantity",
                {name: COMPARED[name] for name in VALIDATED},
                scene.query.get("quantity"),
            ),
        ),
        table_card("Each filter, where the reference is above 2 m/s", "validation-table"),
        row(
            plot_card("Slope against recovery", "validation-slope", 300),
            plot_card("R² against recovery", "validation-r2", 300),
        ),
        row(
            plot_card("Wind aligned with a beam", "validation-aligned", 380),
            plot_card("Wind not aligned", "validation-across", 380),
        ),
        row(
            plot_card("Spectrum, aligned", "validation-aligned-spectrum", 320),
            plot_card("Spectrum, not aligned", "validation-across-spectrum", 320),
        ),
        spectra,
    ]


@live(
    Output("validation-answer", "children"),
    Output("validation-table", "children"),
    *(Output(f"validation-{name}", "figure") for name in _FIGURES),
    *(Input(f"validation-{name}", "value") for name in ("against", "filter", "quantity")),
)
def show_validation(scene: Scene, against: str, name: str, quantity: str) -> tuple[Any, ...]:
    pair, values, reference = (
        pair_of(scene),
        scene.raw_settings.of("scanning"),
        assess(scene.campaign, device=against),
    )
    column, recovery = reference.profiles.nearest(pair.height), values["recovery"]
    found = {
        each: Concurrent.of(records, reference, column) for each, records in all_records(scene, pair).items()
    }
    wrong_clock = clock_differs(found[name].found, pair.height, recovery, reference.device)
    if wrong_clock:
        found = {each: concurrent.without_directions() for each, concurrent in found.items()}
    chosen, groups = found[name], sectors(found[name].found, pair.crossing, values["aligned"])
    frequency, spectra = in_background(
        ("spectra", pair.key, name, reference.profiles.token, scene.span, *values.values()),
        lambda _: turbulence_spectra(
            dual_fast(pair, name, dict(values)),
            reference.device.fast,
            pair.height,
            chosen.found.first,
            groups,
        ),
    )
    names = Names("Dual-Doppler", literal(shortened([reference.device.name])[0]))
    fit = chosen.fit(quantity, recovery)
    result = (
        f"slope {number(fit.slope, 4)} and R²\xa0{number(fit.r2, 4)} over {count(fit.pairs, 'record')}"
        if fit.fitted
        else fit.shortfall
    )
    clock = f" The pair's clock differs from the reference's. {CLOCK_FIRST}" if wrong_clock else ""
    first, end = chosen.found.first, chosen.found.first + len(chosen.found.recovery)
    return (
        f"{COMPARED[quantity]} against {reference.device.name} at "
        f"{reference.profiles.heights[column]:g} m, with the {FILTERS[name]} filter, "
        f"from {spoken(first)} to {spoken(end)} UTC: {result}.{clock}",
        table(scanning.validation_table(found, recovery)),
        figures.against_recovery(found, quantity, "slope", "Slope"),
        figures.against_recovery(found, quantity, "r2", "R²"),
        *(
            figures.validation_scatter(chosen, quantity, recovery, within, names)
            for within in groups.values()
        ),
        *(figures.turbulence_spectrum(frequency, spectra.get(group), names) for group in groups),
    )
