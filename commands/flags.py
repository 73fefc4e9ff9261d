"""The flags that say how to read files."""

import argparse

from windsieve.commands.typed_numbers import number


def reading_options(parser: argparse.ArgumentParser, prefix: str = "", whose: str = "FILE") -> None:
    add = parser.add_argument_group(f"how to read {whose}").add_argument
    add(f"--{prefix}device", metavar="NAME", help="which device, where the files hold several")
    add(f"--{prefix}zone", help="time zone of the stamps, such as UTC+1 or Europe/Berlin")
    add(f"--{prefix}stamps", choices=("start", "end"), help="which end of the interval is stamped")
    add(
        f"--{prefix}dates",
        choices=("day-first", "month-first", "year-first"),
        help="how to read a date like 01/02/2024",
    )
    add(
        f"--{prefix}mapping",
        metavar="JSON",
        help="a mapping saved from the dashboard, or a Task 43 data model",
    )
    add(
        f"--{prefix}supersede",
        action="append",
        default=[],
        metavar="FILE",
        help="a re-issued file, which replaces the others over its whole period",
    )
    add(
        f"--{prefix}cup",
        action="append",
        default=[],
        metavar="HEIGHT=CUP",
        help="a cup's name, first, or out-of-wake (by the booms); default: out of the measured wake",
    )
    for kind in ("cup", "vane"):
        add(
            f"--{prefix}reject-{kind}",
            action="append",
            default=[],
            metavar="HEIGHT=NAME[,FROM,UNTIL]",
            help=f"do not use this {kind}, for a period or at all",
        )
    add(f"--{prefix}position", nargs=2, type=number, metavar=("LAT", "LON"), help="in degrees north and east")
    add(
        f"--{prefix}instrument",
        choices=("windcube-v2", "windcube-v1", "pulsed", "continuous", "mast", "unknown"),
    )


def period_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the period, in UTC; time beyond the data counts as missing").add_argument
    add("--from", dest="start", metavar="DATE", help="default: where the data start")
    add("--until", metavar="DATE", help="not included; or now; default: where the data end")
    add("--month", metavar="YYYY-MM", help="the month that begins then")
    add("--month-start", type=int, metavar="DAY", help="the day on which months begin, 1 to 28")


def issue_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("issued reports").add_argument
    add("--new-issue", action="store_true", help="issue the report under the next number")
    add("--issues", action="store_true", help="list the issued reports")
    add("--issue", type=int, metavar="N", help="write every output as of that report")
    add("--verify", action="store_true", help="with --issue: recompute its figures and compare them")
    add("--since", action="store_true", help="with --issue: what has changed, and how far the mean moved")
    add("--json", action="store_true", help="for --issues, --verify and --since")


def european_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--european", action="store_true", help="write CSV with semicolons and decimal commas, for Excel"
    )


def kind_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--kind",
        type=str.lower,
        choices=("monthly", "verification", "campaign", "full"),
        help="which report; default: monthly where the period is one month, and else full",
    )
