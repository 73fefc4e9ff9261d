"""`export`."""

from argparse import Namespace
from collections.abc import Callable
from functools import cache
from typing import IO

from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.assessment.period import period_warnings
from windsieve.analysis.exports.cells import csv_bytes
from windsieve.analysis.exports.decisions import decisions_csv
from windsieve.analysis.exports.european import european
from windsieve.analysis.exports.excel import write_excel
from windsieve.analysis.exports.task43 import task43_file
from windsieve.analysis.exports.tidy import write_flagged_csv
from windsieve.analysis.exports.wasp import wasp_tab
from windsieve.analysis.exports.wide import Position, position, wide_csv
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.period import checked_month_start, parse_period
from windsieve.analysis.model.wording import listed
from windsieve.analysis.workspace.bundle import write_bundle
from windsieve.analysis.workspace.folder import CampaignFolder
from windsieve.analysis.workspace.issues import Issue, Order, find_issue
from windsieve.analysis.workspace.issuing import Shown, as_issued, fetch, issue_report, shown_by
from windsieve.analysis.workspace.location import cautions, locate
from windsieve.analysis.workspace.workspace import Workspace
from windsieve.commands.issued import examine_issue, list_issues
from windsieve.commands.output import remark, write_file
from windsieve.commands.reporting import chosen_report
from windsieve.components.report import Choices, write_chosen
from windsieve.components.report.blocks import Subject
from windsieve.components.report.provenance import full_record
from windsieve.pages.reporting import drawing, printer

_OUTPUTS = ("csv", "excel", "wide", "task43", "tab", "decisions", "report", "record", "bundle")
_CSV = ("csv", "wide", "decisions")  # the Task 43 format fixes its own commas
_VIEW = {
    "kind": "--kind",
    "all_devices": "--all-devices",
    "device": "--device",
    "height": "--height",
    "start": "--from",
    "until": "--until",
    "month": "--month",
    "month_start": "--month-start",
}


def _check_flags(options: Namespace) -> None:
    if options.issue is None:
        if options.verify or options.since:
            raise InputError("--verify and --since need --issue N. --issues lists the numbers.")
    elif options.new_issue:
        raise InputError("Give --issue N or --new-issue, but not both.")
    elif view := [flag for name, flag in _VIEW.items() if getattr(options, name) is not None]:
        raise InputError(f"{view[0]} cannot be given with --issue: the report's own view is used.")
    if (options.kind or options.all_devices) and not (options.report or options.record or options.new_issue):
        raise InputError("--kind and --all-devices are for --report, --record and --new-issue.")
    if options.european and not any(getattr(options, name) for name in _CSV):
        raise InputError("--european is for --csv, --wide and --decisions.")
    answers = options.issues or options.verify or options.since
    if options.json and not answers:
        raise InputError("--json is for --issues, --verify and --since.")
    if options.issues and (options.verify or options.since):
        raise InputError("Give --issues alone, or --issue N with --verify or --since.")
    if not (answers or options.new_issue or any(getattr(options, name) for name in _OUTPUTS)):
        raise InputError(f"Say what to write: {', '.join(f'--{name}' for name in _OUTPUTS)}.")


def _check_usual_device(folder: CampaignFolder, campaign: Campaign) -> None:
    """A nightly export must not move on to another device because a file of its own is lost."""
    description = folder.description()
    filled = [entry for entry in description.devices if description.files_of(entry.id)]
    usual = min(filled, key=lambda entry: entry.role != "test", default=None)
    if usual and campaign.problems and all(device.id != usual.id for device in campaign.devices):
        raise InputError(f"{usual.name} could not be loaded. {campaign.problems[0]}")


def _today(workspace: Workspace, folder: CampaignFolder, options: Namespace) -> tuple[Order, Shown]:
    campaign = workspace.open_folder(folder)
    if options.device is None:
        _check_usual_device(folder, campaign)
    month_start = campaign.month_start if options.month_start is None else options.month_start
    period = parse_period(options.start, options.until, options.month, checked_month_start(month_start))
    order = Order(
        kind="",
        device=options.device,
        start=period.start,
        end=period.end,
        month_start=options.month_start,
    )
    shown = shown_by(order, campaign)
    choices = chosen_report(options, shown.assessment)
    period = choices.period(shown.assessment, period)
    chosen = {"kind": choices.kind, "options": choices.options, "start": period.start, "end": period.end}
    order = order.model_copy(update=chosen)
    if options.height is None:
        return order, shown
    profiles = shown.assessment.profiles
    if options.height not in profiles.heights:
        raise InputError(
            f"--height {options.height:g}: the heights are {', '.join(f'{h:g}' for h in profiles.heights)}."
        )
    column = profiles.nearest(options.height)
    return order.model_copy(update={"height": options.height}), shown._replace(column=column)


def _write(workspace: Workspace, folder: CampaignFolder, issue: Issue | None, options: Namespace) -> None:
    # Only when asked for: an issued report is fetched, and a bundle made, without reading any data.
    @cache
    def shown() -> Shown:
        found = as_issued(workspace, folder, issue) if issue else _today(workspace, folder, options)[1]
        campaign, assessment, _ = found
        remark("warning", [*campaign.problems, *period_warnings(assessment), *assessment.warnings()])
        return found

    def place() -> Position | None:
        return position(shown().assessment.device, options.latitude, options.longitude)

    def choices() -> Choices:
        if issue:
            return Choices.of(issue.order.kind, issue.order.options)
        return chosen_report(options, shown().assessment)

    def report(out: IO[bytes]) -> None:
        if issue:
            out.write(fetch(workspace, folder, issue, drawing(folder)))
        else:
            write_chosen(Subject(*shown(), printer=printer(folder)), choices(), out)

    def record(out: IO[bytes]) -> None:
        reported = [subject.assessment for subject in choices().subjects(Subject(*shown()))]
        out.write(full_record(shown().campaign, reported).encode())

    writers: dict[str, Callable[[IO[bytes]], object]] = {
        "csv": lambda out: write_flagged_csv(shown().assessment, out),
        "excel": lambda out: write_excel(shown().campaign, shown().assessment, out),
        "wide": lambda out: out.write(wide_csv(shown().assessment).encode()),
        "task43": lambda out: out.write(task43_file(shown().assessment, place()).encode()),
        "tab": lambda out: out.write(wasp_tab(shown().assessment, shown().column, place()).encode()),
        "decisions": lambda out: out.write(csv_bytes(decisions_csv(shown().campaign))),
        "report": report,
        "record": record,
        "bundle": lambda out: write_bundle(folder.as_of(issue.marks) if issue else folder, out),
    }
    for name in _OUTPUTS:
        if target := getattr(options, name):
            write_file(
                target, european(writers[name]) if options.european and name in _CSV else writers[name]
            )
            if issue:
                about = f"as of report {issue.number}"
            elif name in ("decisions", "bundle"):
                about = folder.description().name
            else:
                about = shown().assessment.device.name
            remark("wrote", [f"{target} ({about})"])


def export(options: Namespace) -> int:
    workspace = Workspace(locate(options.workspace))
    remark("warning", cautions(workspace.path))
    try:
        folder = workspace.folder(options.campaign)
    except InputError as error:
        known = [f"'{listing.name}' ({listing.id})" for listing in workspace.campaigns()]
        raise InputError(f"{error} The workspace holds {listed(known)}.") from None
    _check_flags(options)
    issue = None if options.issue is None else find_issue(folder.log, options.issue)
    if options.new_issue:
        issue = issue_report(workspace, folder, _today(workspace, folder, options)[0], drawing(folder))
        remark("issued", [f"report {issue.number} ({issue.device_name})"])
    _write(workspace, folder, issue, options)
    if options.issues:
        list_issues(folder, options.json)
    if issue and (options.verify or options.since):
        return examine_issue(workspace, folder, issue, options)
    return 0
