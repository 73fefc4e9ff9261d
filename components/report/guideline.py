"""The report on rain, the inflow angle, and precision from two units side by side."""

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.vertical import inflow_at, lacks_inflow
from windsieve.analysis.model import sources
from windsieve.analysis.verification.rain import rain_splits
from windsieve.analysis.verification.side_by_side import scatter_by_height, scatter_by_signal, why_unlike
from windsieve.components.figures.rain import inflow_angles
from windsieve.components.report.blocks import Block, Subject, drawn, tabled
from windsieve.components.results import rain, side_by_side
from windsieve.components.results.pairing import pairs_grounds


def rain_section(s: Subject) -> list[Block]:
    a = s.assessment
    if lacks_inflow(a.device):
        return []
    blocks = []
    if a.rain is not None:
        blocks.append(Block(text=rain.rain_sentence(a, s.column), remark=f"Source: {sources.VAISALA}."))
    if splits := [split for split in rain_splits(a) if split.clear.rows.size]:
        remark = f"{rain.REGRESSION_METHOD} {pairs_grounds(a)}"
        blocks += tabled("Speed in rain and in clear air", rain.splits_table(splits), remark)
    found = inflow_at(a, s.column)
    return [
        *blocks,
        Block(
            "Inflow angle",
            rain.inflow_sentence(found, a.profiles.heights[s.column]),
            remark=f"{rain.INFLOW_METHOD} {rain.inflow_remark(a, s.column)}",
        ),
        *drawn("", inflow_angles(found, inflow_at(a, s.column, with_rain=True), s.column), height=240),
        *tabled(f"Inflow by sector, at {s.height}", rain.inflow_table(found)),
    ]


def has_twin(a: Assessment) -> bool:
    return a.reference is not None and not why_unlike(a) and bool(scatter_by_height(a))


def precision_section(s: Subject) -> list[Block]:
    a = s.assessment
    if not has_twin(a):
        return []
    found = scatter_by_height(a)
    return [
        Block(text=side_by_side.precision_sentence(a, found), remark=pairs_grounds(a)),
        *tabled("By height", side_by_side.heights_table(a, found), side_by_side.METHOD),
        *tabled(
            "By availability and CNR",
            side_by_side.signal_table(a, scatter_by_signal(a)),
            side_by_side.SIGNAL_METHOD,
        ),
    ]
