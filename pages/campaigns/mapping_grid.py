"""The grid in which the user says what each column holds, and its rows read back."""

from typing import Any

import dash_ag_grid as dag
from dash import html

from windsieve.analysis.readers.mapping import MAPPABLE, MappedColumn
from windsieve.analysis.readers.text.table import Table
from windsieve.analysis.readers.text.units import UNITS, conversion
from windsieve.components.widgets import Node, data
from windsieve.server.actions import Fields

UNUSED = "Not used"
LABELS = {name: label for name, label in MAPPABLE.items() if not name.startswith(("mode_", "motion_"))}


def grid_rows(
    table: Table, columns: list[MappedColumn], sheet: str, skipped: tuple[str, ...]
) -> list[dict[str, Any]]:
    known, samples = {column.name.lower(): column for column in columns}, table.preview(3)
    rows = []
    for index, name in enumerate(table.names):
        if name and name not in skipped:
            column = known.get(name.lower()) or MappedColumn(name=name, quantity="")
            shown = {
                "name": name,
                "sheet": sheet,
                "quantity": LABELS.get(column.quantity, UNUSED),
                "unit": _shown_unit(column),
                "sample": "  |  ".join(shortened(row[index]) for row in samples),
            }
            rows.append({key: getattr(column, key) for key in ("height", "device", "sensor", "boom")} | shown)
    return rows


def _shown_unit(column: MappedColumn) -> str:
    """Empty stands for the quantity's own unit."""
    fits = column.quantity and UNITS[column.unit].of == conversion(column.quantity, None).of
    return column.unit if fits or column.unit != "m/s" else ""


def shortened(cell: str) -> str:
    try:
        return f"{float(cell):.4g}" if len(cell) > 9 else cell
    except ValueError:
        return cell[:30]


def grid(rows: list[dict[str, Any]]) -> Node:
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
        {"field": "sheet", "headerName": "Sheet", "flex": 1, "hide": not any(row["sheet"] for row in rows)},
        {"field": "name", "headerName": "Column", "flex": 2.6, "tooltipField": "name"},
        {"field": "sample", "headerName": "First values", "flex": 1.9},
        editable("quantity", "Holds", [UNUSED, *LABELS.values()], 2.1),
        editable("height", "Height (m)", flex=1.1),
        editable("unit", "Unit", ["", *UNITS], 0.8),
        editable("device", "Device"),
        editable("sensor", "Sensor"),
        editable("boom", "Boom (°)"),
    ]
    inner = dag.AgGrid(
        id="mapping-grid",
        rowData=rows,
        columnDefs=definitions,
        defaultColDef={"sortable": False, "cellDataType": False},
        dashGridOptions={
            "singleClickEdit": True,
            "suppressColumnMoveAnimation": True,
            "stopEditingWhenCellsLoseFocus": True,
            "rowHeight": 32,
            "headerHeight": 34,
            "loadThemeGoogleFonts": False,
        },
        style={"height": min(42 + 32 * max(len(rows), 5), 440)},
    )
    return html.Div(inner, **data(grid="mapping-grid"))


def used_columns(rows: list[Fields], skipped: tuple[str, ...], by_row: bool) -> list[dict[str, Any]]:
    """The fields of a MappedColumn for each row that holds something."""
    quantities = {label: quantity for quantity, label in LABELS.items()}
    return [
        {
            "quantity": quantities.get(row.text("quantity"), row.text("quantity")),
            "height": None
            if by_row
            else row.optional_number("height", f"The height of '{row.text('name')}'"),
            "boom": row.optional_number("boom", f"The boom of '{row.text('name')}'"),
            "unit": row.text("unit") or "m/s",
            "sheet": str(row.get("sheet") or ""),
            **{key: row.text(key) for key in ("name", "sensor", "device")},
        }
        for row in rows
        if row.text("quantity") != UNUSED and row.text("name") not in skipped
    ]
