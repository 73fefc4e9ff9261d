"""What a report is made of."""

from dataclasses import dataclass

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.campaign import Campaign
from windsieve.components.figures.theme import Figure
from windsieve.components.results.table import Table


@dataclass(frozen=True)
class Subject:
    campaign: Campaign
    assessment: Assessment
    column: int
    notes: bool = False  # whether reviewers' notes go in

    @property
    def height(self) -> str:
        return f"{self.assessment.profiles.heights[self.column]:g} m"


@dataclass(frozen=True)
class Block:
    """One of: a paragraph, a list, named facts, a table, or one or two figures side by side."""

    title: str = ""
    text: str = ""
    items: tuple[str, ...] = ()
    facts: tuple[tuple[str, str], ...] = ()
    table: Table | None = None
    figures: tuple[Figure, ...] = ()
    height: int = 280
    remark: str = ""


def tabled(title: str, table: Table, remark: str = "", most_columns: int = 13) -> list[Block]:
    """Nothing for an empty table.

    One too wide for the page is continued below, with its first column again.
    """
    blocks = []
    for start in range(1, len(table.head) if table.rows else 0, most_columns - 1):
        chosen = [0, *range(start, min(start + most_columns - 1, len(table.head)))]
        part = Table(
            [table.head[i] for i in chosen],
            [[row[i] for i in chosen] for row in table.rows],
            table.labels if start == 1 else 1,
        )
        blocks.append(
            Block(title if start == 1 else f"{title}, continued", table=part, remark=remark * (start == 1))
        )
    return blocks


def drawn(title: str, *figures: Figure, height: int = 280, remark: str = "") -> list[Block]:
    """Only the figures that have something in them."""
    shown = tuple(figure for figure in figures if figure["data"])
    return [Block(title, figures=shown, height=height, remark=remark)] if shown else []
