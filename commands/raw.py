"""`motion`, `spectra`, `rays` and `dual-doppler`."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from windsieve.analysis.assessment.settings import Settings
from windsieve.analysis.exports.rays import ray_table
from windsieve.analysis.exports.tidy import write_csv
from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.clock import place_in_time
from windsieve.analysis.ingest.dual_pair import Pair
from windsieve.analysis.ingest.intake import Data, Hints, gather, read_file
from windsieve.analysis.ingest.loose import Scratch, input_files
from windsieve.analysis.ingest.ray_store import RayFile, indexed, scanner_of
from windsieve.analysis.ingest.spectra import retrieve_file
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import ratio
from windsieve.analysis.model.devices import Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.parameters import Values
from windsieve.analysis.model.scanners import Scanner
from windsieve.analysis.motion.scan import Sway, moments
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.formats.ray_registry import SIGN_UNKNOWN
from windsieve.analysis.readers.formats.spectra import SpectraFile
from windsieve.analysis.readers.formats.spectra_matrix import read_matrix
from windsieve.analysis.readers.raw import read_rays, sniff
from windsieve.analysis.runtime.tasks import Runner
from windsieve.analysis.scanning.geometry import Aim, aim_from, make_pairing
from windsieve.analysis.spectra.peaks import matrix_speeds
from windsieve.commands.output import assignments, print_json, remark

_MOTION_LIMITS = {"speed": (0, 200), "amplitude": (0, 60), "period": (0.1, 1000), "direction": (-360, 360)}


def _runner(options: Namespace) -> Runner:
    def progress(done: int, total: int) -> None:
        if sys.stderr.isatty():
            print(f"\r{done} of {total} parts", end=("\n" if done == total else ""), file=sys.stderr)

    if options.workers is not None and options.workers < 1:
        raise InputError("--workers must be 1 or more.")
    return Runner(options.scheduler, options.workers, progress)


def _values(options: Namespace, group: str) -> Values:
    return Settings().set(assignments("--set", options.set)).of(group)


class _Faults:
    """Files that cannot be read. The others go on; one that the user named fails the command at the end."""

    def __init__(self) -> None:
        self.named: list[InputError] = []

    def add(self, file: InputFile, error: InputError) -> None:
        if file.named:
            self.named.append(error)
        else:
            remark("left out", [str(error)])

    @contextmanager
    def noting(self, file: InputFile) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(file, error)

    def finish(self) -> None:
        if self.named:
            raise InputError("\n".join(map(str, self.named)))

    def need(self, found: Sized, path: str, what: str) -> None:
        if not len(found):
            self.finish()
            raise InputError(f"{path}: it holds no files of {what} that can be read.")


def _files(
    paths: list[str], scratch: Scratch, kinds: tuple[str, ...] | None, faults: _Faults
) -> list[InputFile]:
    """Files of another kind are passed over in a folder; if named, they are left for the reader to refuse."""
    files = []
    for found in gather(input_files(paths), scratch.path):
        if isinstance(found, Refusal):
            faults.add(found.file, found.error)
            continue
        with faults.noting(found):
            if found.named or kinds is None or ((raw := sniff(found)) and raw.kind in kinds):
                files.append(replace(found, path=found.path.absolute()))
            else:
                remark("passed over", [found.name])
    faults.need(files, paths[0], kinds[0] if kinds else "data")
    return files


def _times(milliseconds: Any) -> Any:
    return pd.to_datetime(np.asarray(milliseconds, np.int64), unit="ms", utc=True)


def motion(options: Namespace) -> None:
    if options.imu:
        scratch, faults = Scratch(), _Faults()
        tables = [_attitude_table(file) for file in _files(options.imu, scratch, None, faults)]
        write_csv(iter([pd.concat(tables).sort_values("time").drop_duplicates("time")]), sys.stdout)
        faults.finish()
        return
    for name, (low, high) in _MOTION_LIMITS.items():
        for flag in (name, f"pitch_{name}"):
            value = getattr(options, flag, None)
            if (value is None and flag == name) or (value is not None and not low <= value <= high):
                raise InputError(
                    f"Give --{flag.replace('_', '-')} from {low:g} to {high:g}, or a file with --imu."
                )
    roll = Sway(options.amplitude, options.period)
    pitch = Sway(
        roll.amplitude if options.pitch_amplitude is None else options.pitch_amplitude,
        options.pitch_period or roll.period,
    )
    sigma, bias = moments(options.speed, roll, pitch, options.direction)
    if options.json:
        print_json({"sigma": sigma, "bias": bias})
    else:
        print(f"sigma  {sigma:.4f} m/s\nbias   {bias:+.4f} m/s")


def _attitude_table(file: InputFile) -> pd.DataFrame:
    outcome = read_file(file, Hints())
    if isinstance(outcome, Refusal):
        raise outcome.error
    if not isinstance(outcome, Data) or not outcome.readings[0].header.reduced:
        raise InputError(f"{file.name}: this is not a series of roll and pitch.")
    (piece, *_), assumptions, warnings = place_in_time(file.name, outcome.readings[0], Setup())
    remark(file.name, [*assumptions, *outcome.readings[0].header.warnings, *warnings])
    return pd.DataFrame(
        {"time": _times(piece.times)}
        | {c.quantity: v.round(5) for c, v in zip(piece.channels, piece.values.T, strict=True)}
    )


def spectra(options: Namespace) -> None:
    scratch, values, tables = Scratch(), _values(options, "spectra"), []
    faults = _Faults()
    for file in _files(options.files, scratch, ("spectra", "matrix"), faults):
        with faults.noting(file):
            raw = sniff(file)
            if raw is None or raw.kind not in ("spectra", "matrix"):
                raise InputError(
                    f"{file.name}: this is neither a spectra NetCDF file nor a text matrix with one spectrum "
                    "a line."
                )
            tables.append(
                _matrix_table(file, values) if raw.kind == "matrix" else _spectra_table(file, options, values)
            )
    faults.need(tables, options.files[0], "spectra")
    write_csv(iter(tables), sys.stdout)
    faults.finish()


def _matrix_table(file: InputFile, values: Values) -> pd.DataFrame:
    speeds = matrix_speeds(read_matrix(file.document()), values)[2]
    remark(
        file.name,
        [
            "A text matrix has no cloud scan, so removal is off. "
            f"Speeds are along the beam, for bins of {values['bin_width']:g} m/s."
        ],
    )
    return pd.DataFrame(
        {"time": pd.NaT, "height": np.nan, "speed": speeds.round(4), "direction": np.nan, "cloud": np.nan}
    )


def _spectra_table(file: InputFile, options: Namespace, values: Values) -> pd.DataFrame:
    opened = SpectraFile.open(file.name, file.path)
    if options.removal == "motion-aware" and not opened.has_attitude:
        raise InputError(
            f"{file.name}: motion-aware removal needs the variables roll and pitch, which it does not have."
        )
    found = retrieve_file(opened, file.digest(), options.removal, values, _runner(options))
    notes = {
        "These spectra are simulated.": opened.simulated,
        "Motion-aware removal is experimental: it has not met real cloud spectra.": options.removal
        == "motion-aware",
        f"{int((found['judged'] == 0).sum()):,} scans have no 800 m cloud scan before them, "
        "so removal is off there.": not found["judged"].all(),
        f"{int(found['fog'].sum()):,} scans are in "
        f"fog{'' if options.removal == 'none' else ', and give no speed'}.": found["fog"].any(),
        "Unsigned speeds give direction only to within 180 degrees; it is printed from 0 to 180.": True,
    }
    remark(file.name, [text for text, applies in notes.items() if applies])
    cloud = np.where(found["judged"], found["cloud"], np.nan)
    return pd.DataFrame(
        {
            "time": _times(found["time"]),
            "height": found["height"],
            "speed": found["speed"].round(4),
            "direction": found["direction"].round(2),
            "cloud": cloud,
        }
    )


def rays(options: Namespace) -> None:
    scratch, faults = Scratch(), _Faults()
    # The header must be settled before the first row is printed.
    files, with_status = [], False
    for file in _files(options.files, scratch, ("rays",), faults):
        with faults.noting(file):
            with_status |= next(read_rays(file, [])).status is not None
            files.append(file)
    faults.need(files, options.files[0], "rays")

    def tables() -> Any:
        for file in files:
            warnings: list[str] = []
            with faults.noting(file):
                for block in read_rays(file, warnings):
                    yield ray_table(
                        replace(block, radial=-block.radial) if options.flip_sign else block, with_status
                    )
            if (raw := sniff(file)) and raw.format in SIGN_UNKNOWN and not options.flip_sign:
                warnings.append("radial speed is taken to be positive away; --flip-sign reverses it.")
            remark(file.name, warnings)

    write_csv(tables(), sys.stdout)
    faults.finish()


def _scanner(paths: list[str], scratch: Scratch, runner: Runner, faults: _Faults) -> Scanner:
    files = [(file, file.digest()) for file in _files(paths, scratch, ("rays",), faults)]
    found: list[RayFile] = []
    try:
        found = indexed(files, runner)
    except InputError:
        # One at a time, to learn which are at fault.
        for file, digest in files:
            with faults.noting(file):
                found += indexed([(file, digest)], runner)
    faults.need(found, paths[0], "rays")
    return scanner_of(found[0].file.name, found)


def _aim(options: Namespace, side: str, scanner: Scanner) -> Aim | dict[str, object]:
    distance, place, flipped = (getattr(options, f"{name}_{side}") for name in ("range", "position", "flip"))
    if distance is not None:
        return {
            "lidar": scanner.name,
            "range": distance,
            "azimuth": getattr(options, f"azimuth_{side}"),
            "flipped": flipped,
        }
    if not place or not options.target:
        raise InputError(f"Give --range-{side}, or --position-{side} and --target.")
    return aim_from(scanner.name, tuple(place), tuple(options.target), flipped)


def dual_doppler(options: Namespace) -> None:
    scratch, runner, values = Scratch(), _runner(options), _values(options, "scanning")
    faults = _Faults()
    a, b = (_scanner(paths, scratch, runner, faults) for paths in (options.a, options.b))
    pairing = make_pairing(
        {
            "a": _aim(options, "a", a),
            "b": _aim(options, "b", b),
            "tolerance": options.tolerance,
            "clock": options.clock,
        }
    )
    pair = Pair.of(a, b, pairing)
    found, crossing = pair.ten_minutes(options.filter, values, runner), pair.crossing
    remark(
        "geometry",
        [
            f"gates at {crossing.a.range:g} and {crossing.b.range:g} m, "
            f"crossing at {crossing.angle:.1f} degrees"
        ],
    )
    remark("warning", [*a.warnings, *b.warnings, *crossing.warnings])
    wind = {"speed": found.speed, "direction": found.direction, "ti": ratio(found.std, found.speed)}
    columns = {
        name: np.where(found.valid(values["recovery"]), series, np.nan).round(5)
        for name, series in wind.items()
    }
    times = _times((found.first + np.arange(len(found.speed))) * timegrid.SLOT_MS)
    write_csv(
        iter([pd.DataFrame({"time": times, **columns, "recovery": found.recovery.round(2)})]), sys.stdout
    )
    faults.finish()
