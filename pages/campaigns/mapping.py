"""`/mapping`: the user says what a table's columns hold."""

from typing import IO, Any

import dash_ag_grid as dag
from dash import html

from windsieve.analysis import readers
from windsieve.analysis.ingest.grouping import identified
from windsieve.analysis.model.devices import INSTRUMENTS
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.quantities import PROFILE, SERIES, SPEED_UNITS
from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.formats.wide import any_table
from windsieve.analysis.readers.mapping import (
    ColumnMapping,
    MappedColumn,
    guess_columns,
    layout_columns,
    make_mapping,
)
from windsieve.analysis.readers.text.columns import time_columns
from windsieve.analysis.readers.text.table import Table as FileTable
from windsieve.analysis.workspace.description import FileEntry
from windsieve.analysis.workspace.rereading import read_again
from windsieve.analysis.workspace.workspace import checked_name
from windsieve.components.results.table import Table
from windsieve.components.shell import Page
from windsieve.components.widgets import (
    Node,
    action_button,
    button,
    card,
    data,
    form,
    hint,
    select,
    table,
    text_input,
    toolbar,
)
from windsieve.server.actions import Done, Fields, action
from windsieve.server.context import workspace
from windsieve.server.downloads import download
from windsieve.server.scene import Scene, View

UNUSED = "Not used"
LABELS = {name: q.label for name, q in (PROFILE | SERIES).items() if not name.startswith("mode_")}
STAMPS = {"": "Not known", "start": "Start of interval", "end": "End of interval"}
ORDERS = {"": "As the file shows", "day-first": "Day first", "month-first": "Month first"}


def _entry(scene: Scene, digest: str | None) -> FileEntry:
    for entry in scene.folder.description().files:
        if entry.sha256 == digest:
            return entry
    raise InputError("That file is no longer in the campaign.")


def _grid(found: FileTable, columns: list[MappedColumn], time: tuple[str, ...]) -> Node:
    known, samples = {column.name.lower(): column for column in columns}, found.preview(3)
    rows = []
    for index, name in enumerate(found.names):
        column = known.get(name.lower()) or MappedColumn(name=name, quantity="")
        if name and name not in time:
            shown = {
                "name": name,
                "quantity": LABELS.get(column.quantity, UNUSED),
                "sample": "  |  ".join(row[index] for row in samples),
            }
            rows.append(column.model_dump(include={"height", "unit", "sensor", "boom"}) | shown)

    def editable(field: str, title: str, choices: list[str] | None = None, flex: float = 1) -> dict[str, Any]:
        editor = (
            {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": choices}} if choices else {}
        )
        return {
            "field": field,
            "headerName": title,
            "editable": True,
            "cellClass": "editable",
            "flex": flex,
            **editor,
        }

    definitions = [
        {"field": "name", "headerName": "Column", "flex": 2},
        {"field": "sample", "headerName": "First values", "flex": 2},
        editable("quantity", "Holds", [UNUSED, *LABELS.values()], 2),
        editable("height", "Height (m)"),
        editable("unit", "Speed unit", list(SPEED_UNITS)),
        editable("sensor", "Sensor"),
        editable("boom", "Boom (°)"),
    ]
    grid = dag.AgGrid(
        id="mapping-grid",
        rowData=rows,
        columnDefs=definitions,
        defaultColDef={"sortable": False, "cellDataType": False},
        dashGridOptions={
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "rowHeight": 32,
            "headerHeight": 34,
            "loadThemeGoogleFonts": False,
        },
        style={"height": min(42 + 32 * max(len(rows), 5), 440)},
    )
    return html.Div(grid, **data(grid="mapping-grid"))


def _saved() -> Node:
    rows = [
        toolbar(
            html.Span(mapping.name),
            button("Download", download="mapping_json", fields={"name": mapping.name}),
            action_button("Forget", "forget_mapping", name=mapping.name),
        )
        for mapping in workspace().mappings()
    ]
    text = (
        "A saved mapping reads any later table that has its columns. "
        "The command line takes its download with --mapping."
    )
    return card("Saved mappings", hint(text), *rows) if rows else None


def layout(scene: Scene) -> Node:
    entry = _entry(scene, scene.query.get("file"))
    document = scene.folder.original(entry).document()
    _, detected, found = readers.detect(document)
    used = scene.folder.description().mappings.get(entry.mapping or "")
    if used:
        columns = list(used.columns)
    elif detected and detected.columns:
        columns = layout_columns(detected)
    else:
        columns = guess_columns(found, (any_table(document) or (found, []))[1])
    time = (used and used.time) or tuple(
        found.names[i] for i in (detected.time if detected else time_columns(found))
    )
    names = {name: name for name in found.names if name}
    heights = (
        used.height_column
        if used
        else next(
            (name for name in names if name.lower().split()[0] in ("height", "altitude") and len(name) < 15),
            None,
        )
    )
    fields = [
        toolbar(
            select("Time column", names, time[0] if time else None, 190, name="time"),
            select(
                "Time of day, if apart",
                {"": "None"} | names,
                time[1] if len(time) > 1 else "",
                170,
                name="time_of_day",
            ),
            select("Dates", ORDERS, (used and used.date_order) or entry.order or "", 150, name="date_order"),
            text_input("Time zone", "zone", used and used.zone, 150, placeholder="UTC"),
            select("Stamps mark the", STAMPS, (used and used.stamps) or "", 150, name="stamps"),
            select(
                "Heights are in column",
                {"": "None: a column a height"} | names,
                heights or "",
                190,
                name="height_column",
            ),
        ),
        hint(
            "These are guesses. Click a cell to correct it. "
            "Sensor and boom matter only where two cups share a height."
        ),
        _grid(found, columns, time),
        toolbar(
            select("Instrument", INSTRUMENTS, used.instrument if used else "unknown", 190, name="instrument"),
            text_input(
                "Save for later deliveries as",
                "name",
                used.name if used else identified(Origin(), entry.name).name,
                260,
            ),
        ),
    ]
    return [
        card(
            entry.name,
            table(
                Table(
                    [name[:40] for name in found.names[:60]],
                    [[c[:40] for c in row[:60]] for row in found.preview(4)],
                )
            ),
        ),
        card(
            "Columns",
            form(
                "apply_mapping",
                "Save the mapping and load the file",
                *fields,
                kind="stacked",
                file=entry.sha256,
            ),
        ),
        _saved(),
    ]


def _column(row: Fields, by_column: bool) -> dict[str, Any]:
    name = row.text("name")
    quantity = next(
        (quantity for quantity, label in LABELS.items() if label == row.text("quantity")),
        row.text("quantity"),
    )
    height = None if by_column else row.optional_number("height", f"The height of '{name}'")
    boom = row.optional_number("boom", f"The boom of '{name}'")
    return {
        "name": name,
        "quantity": quantity,
        "height": height,
        "unit": row.text("unit"),
        "sensor": row.text("sensor"),
        "boom": boom,
    }


def _mapping(fields: Fields) -> ColumnMapping:
    time, heights = (
        [name for name in (fields.text("time"), fields.text("time_of_day")) if name],
        fields.text("height_column"),
    )
    rows = [Fields(row) for row in fields.get("rows") or []]
    columns = [
        _column(row, bool(heights))
        for row in rows
        if row.text("quantity") != UNUSED and row.text("name") not in (*time, heights)
    ]
    optional = {key: fields.text(key) or None for key in ("height_column", "zone", "stamps", "date_order")}
    stated = {
        "name": checked_name(fields.text("name")),
        "time": time,
        "columns": columns,
        "instrument": fields.text("instrument"),
    }
    return make_mapping("The mapping", stated | optional)


@action
def apply_mapping(scene: Scene, fields: Fields) -> Done:
    """A device's other files with the same columns are read the same way."""
    entry, mapping, space = _entry(scene, fields.text("file")), _mapping(fields), workspace()
    siblings = [
        other.sha256
        for other in scene.folder.description().files_of(entry.device or "")
        if other.sha256 != entry.sha256
    ]
    read_again(scene.folder, space.cache, [entry.sha256], mapping, also=siblings)
    space.save_mapping(mapping)
    return Done(f"Loaded with '{mapping.name}'.", View(campaign=scene.folder.id).address("/"))


@action
def forget_mapping(_: Scene, fields: Fields) -> Done:
    workspace().forget_mapping(fields.text("name"))
    return Done("Forgotten. Files already loaded with it stay as they are.")


@download
def mapping_json(_: Scene, fields: Fields, stream: IO[bytes]) -> str:
    mapping = next(
        (mapping for mapping in workspace().mappings() if mapping.name == fields.text("name")), None
    )
    if mapping is None:
        raise InputError("That mapping is no longer saved.")
    stream.write(mapping.model_dump_json(indent=2, exclude_none=True).encode())
    return f"{mapping.name} mapping.json"


PAGE = Page(
    "/mapping",
    "Map the columns",
    {"mapping": ("Mapping", layout)},
    analysis=False,
    needs_device=False,
    under="files",
)
