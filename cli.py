"""The `windsieve` command."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeAlias

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.version import VERSION
from windsieve.analysis.runtime.full_disk import disk_full, is_disk_full
from windsieve.commands.flags import (
    european_option,
    issue_options,
    kind_option,
    period_options,
    reading_options,
)
from windsieve.commands.status import BAD_INPUT
from windsieve.commands.streams import drop_output, prepare_streams, reader_has_left
from windsieve.commands.typed_files import expand_wildcards
from windsieve.commands.typed_numbers import allow_negative_commas, number, per_cent

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def _command(commands: Commands, name: str, module: str, summary: str) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=summary, description=summary)
    allow_negative_commas(parser)
    parser.set_defaults(module=module, function=name.replace("-", "_"), parser=parser)
    return parser


def _filter_options(parser: argparse.ArgumentParser) -> None:
    presets = "none, highest-precision, iec, highest-availability, floating or floating-spaced"
    parser.add_argument("--preset", metavar="NAME", help=presets)
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="see `windsieve settings`"
    )
    parser.add_argument(
        "--rules", action="append", default=[], metavar="JSON", help="a file of your own rules"
    )


def _resource_command(commands: Commands) -> None:
    resource = _command(commands, "resource", "resource", "fill the gaps, and estimate the mean speed")
    add = resource.add_argument
    add("files", nargs="+", metavar="FILE", help="a file, folder or archive")
    add("--fill-from", action="append", default=[], metavar="FILE", help="other devices that may fill gaps")
    add("--fill-preset", metavar="NAME", help="their filters; default: by their kind")
    add("--fill-zone", metavar="ZONE", help="time zone of their stamps")
    add("--fill-stamps", choices=("start", "end"), help="which end of the interval they stamp")
    add("--fill-mapping", metavar="JSON", help="a mapping of their columns, saved from the dashboard")
    add("--hub-height", metavar="M")
    add("--power-curve", metavar="FILE", help="speed (m/s) and power (kW), or a .wtg; default: a generic one")
    _filter_options(resource)
    add("--json", action="store_true")
    add("--csv", metavar="OUT", help="the filled series, with each value's source")
    add("--tab", metavar="OUT.tab", help="a seasonally weighted WAsP climate, at the hub height if given")
    add("--latitude", type=number, metavar="DEG", help="for --tab")
    add("--longitude", type=number, metavar="DEG")
    european_option(resource)
    period_options(resource)
    reading_options(resource)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="windsieve", description="Quality control of wind-lidar campaigns.")
    parser.add_argument("--version", action="version", version=f"windsieve {VERSION}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    serve = _command(commands, "serve", "serve", "open the dashboard (the default)")
    serve.add_argument("--workspace", metavar="DIR", help="the folder that holds the campaigns")
    serve.add_argument("--host", default="127.0.0.1", help="any address but loopback needs a secret")
    serve.add_argument("--port", type=int, help="default: 8050, or the next free one")
    serve.add_argument("--no-browser", action="store_true")
    serve.add_argument("--public-url", metavar="URL", help="the address of a proxy in front; needs a secret")

    convert = _command(commands, "convert", "wind", "print the tidy table, unfiltered")
    convert.add_argument("files", nargs="+", metavar="FILE", help="a file, folder or archive")
    reading_options(convert)

    check = _command(commands, "check", "wind", "filter a device, and verify it against a reference")
    check.add_argument("files", nargs="+", metavar="FILE", help="a file, folder or archive")
    check.add_argument("--reference", action="append", default=[], metavar="FILE")
    _filter_options(check)
    check.add_argument("--reference-preset", metavar="NAME")
    check.add_argument("--reference-set", action="append", default=[], metavar="KEY=VALUE")
    check.add_argument("--reference-rules", action="append", default=[], metavar="JSON")
    check.add_argument("--criteria", metavar="JSON", help="acceptance criteria of your own")
    check.add_argument("--sweep", metavar="KEY", help="also score this setting across its range")
    check.add_argument(
        "--fail-under", type=per_cent, metavar="PCT", help="exit with 3 if a month's availability is lower"
    )
    check.add_argument(
        "--at-height", type=number, action="append", default=[], metavar="M", help="for --fail-under"
    )
    check.add_argument("--json", action="store_true")
    check.add_argument("--csv", metavar="OUT", help="the tidy table with kept and removed_by")
    check.add_argument("--report", metavar="OUT.html")
    kind_option(check)
    european_option(check)
    period_options(check)
    reading_options(check)
    reading_options(check, "reference-", "the reference")

    _resource_command(commands)
    _command(commands, "settings", "wind", "list the keys that --set takes")

    export = _command(commands, "export", "export", "write out a campaign of the workspace")
    export.add_argument("campaign", metavar="CAMPAIGN", help="its id or name")
    period_options(export)
    export.add_argument("--workspace", metavar="DIR")
    export.add_argument("--device", metavar="NAME", help="default: the first under test")
    export.add_argument("--height", type=number, metavar="M", help="for --tab and --report")
    export.add_argument("--latitude", type=number, metavar="DEG", help="for --task43 and --tab")
    export.add_argument("--longitude", type=number, metavar="DEG")
    for flag, name, summary in (
        ("csv", "OUT", "the tidy table with kept and removed_by"),
        ("excel", "OUT.xlsx", "a summary, the months and the data, as a workbook"),
        ("wide", "OUT.csv", "kept values, a column for each quantity and height"),
        ("task43", "OUT.csv", "kept values as an IEA Task 43 floating lidar file"),
        ("tab", "OUT.tab", "a WAsP observed wind climate"),
        ("decisions", "OUT", "the review log"),
        ("report", "OUT.html", "the report"),
        ("record", "OUT.json", "the report's full record: every file's hash, setting and assumption"),
        ("bundle", "OUT.zip", "originals, settings and decisions"),
    ):
        export.add_argument(f"--{flag}", metavar=name, help=summary)
    kind_option(export)
    european_option(export)
    export.add_argument(
        "--all-devices", action="store_true", default=None, help="a monthly report of every device"
    )
    issue_options(export)

    uncertainty = _command(commands, "uncertainty", "lookup", "look up a WindCube's 10-minute uncertainty")
    uncertainty.add_argument("--availability", type=per_cent, required=True, metavar="PCT")
    uncertainty.add_argument("--cnr", type=number, required=True, metavar="DB")
    uncertainty.add_argument("--json", action="store_true")
    _raw_commands(commands)
    return parser


def _task_options(parser: argparse.ArgumentParser, group: str) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help=f"a {group}.* setting"
    )
    parser.add_argument(
        "--workers", type=int, metavar="N", help="local processes; default: one a core, for long runs"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on a Dask cluster that sees the same files"
    )


def _raw_commands(commands: Commands) -> None:
    motion = _command(commands, "motion", "motion", "the scatter that buoy motion adds to a lidar's speeds")
    for flag, unit in (
        ("speed", "U"),
        ("amplitude", "DEG"),
        ("period", "S"),
        ("pitch-amplitude", "DEG"),
        ("pitch-period", "S"),
    ):
        motion.add_argument(f"--{flag}", type=number, metavar=unit)
    motion.add_argument(
        "--direction", type=number, metavar="DEG", help="of the wind, from the lidar's x axis"
    )
    motion.add_argument(
        "--imu", nargs="+", metavar="FILE", help="a motion sensor's series; alone, its 10-minute figures"
    )
    motion.add_argument("--scan", choices=("conical", "pulsed"), help="with --imu and --speed")
    motion.add_argument("--json", action="store_true")

    spectra = _command(commands, "spectra", "spectra", "wind speeds from Doppler spectra")
    spectra.add_argument("files", nargs="+", metavar="FILE")
    spectra.add_argument(
        "--removal",
        choices=("automatic", "two-peak", "motion-aware", "standard", "printed", "plain", "none"),
        default="standard",
        help="automatic suits a buoy; the default, standard, is the printed rule with our azimuth shift",
    )
    _task_options(spectra, "spectra")

    sky = _command(commands, "simulate-spectra", "simulate_spectra", "write a simulated sky's spectra")
    sky.add_argument("out", metavar="OUT.nc")
    sky.add_argument("--motion", metavar="FILE", help="a motion sensor's series, in place of tilt and heave")
    sky.add_argument("--cycles", type=int, default=10, metavar="N")
    sky.add_argument("--no-attitude", action="store_true", help="leave roll, pitch and yaw out of the file")
    sky.add_argument("--set", action="append", default=[], metavar="DIAL=VALUE", help="such as heave=0.6")

    rays = _command(commands, "rays", "rays", "print a scanning lidar's lines of sight")
    rays.add_argument("files", nargs="+", metavar="FILE")
    rays.add_argument(
        "--flip-sign", action="store_true", help="the file counts speed toward the lidar as positive"
    )

    dual = _command(commands, "dual-doppler", "dual_doppler", "10-minute wind from two staring lidars")
    point: dict[str, Any] = {"type": number, "nargs": 3, "metavar": ("EAST", "NORTH", "UP")}
    for side in "ab":
        dual.add_argument(f"--{side}", nargs="+", action="extend", required=True, metavar="FILE")
        dual.add_argument(f"--range-{side}", type=number, metavar="M")
        dual.add_argument(
            f"--azimuth-{side}",
            type=number,
            metavar="DEG",
            help="which beam, from true north, if it has several",
        )
        dual.add_argument(f"--position-{side}", help="in metres, in place of the range", **point)
        dual.add_argument(
            f"--north-offset-{side}",
            type=number,
            default=0,
            metavar="DEG",
            help="added to its azimuths to give true ones",
        )
        dual.add_argument(f"--flip-{side}", action="store_true", help="reverse its radial speeds")
    dual.add_argument("--target", **point)
    dual.add_argument("--filter", choices=("cnr", "sigma", "iqr", "despike", "density"), default="sigma")
    dual.add_argument("--tolerance", type=number, default=0.5, metavar="S", help="for pairing rays in time")
    dual.add_argument("--clock", type=number, default=0, metavar="S", help="added to the times of b")
    _task_options(dual, "scanning")


def _what_was_written(error: OSError) -> str:
    return f"write {error.filename}" if error.filename else "write the results or a temporary file"


def main(arguments: Sequence[str] | None = None) -> int:
    given = list(sys.argv[1:] if arguments is None else arguments)
    if not given or (given[0].startswith("-") and given[0] not in ("-h", "--help", "--version")):
        given.insert(0, "serve")
    prepare_streams()
    status = 0
    try:
        options = build_parser().parse_args(given)
        expand_wildcards(options.parser, options)
        command = getattr(import_module(f"windsieve.commands.{options.module}"), options.function)
        status = command(options) or 0
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"windsieve: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        if reader_has_left(error):
            return status
        if not is_disk_full(error):
            raise
        with suppress(OSError):  # standard error may be on the same disk
            print(f"windsieve: {disk_full(_what_was_written(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    finally:
        drop_output()


if __name__ == "__main__":
    sys.exit(main())
