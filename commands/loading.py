"""Files into one device, as the flags describe them."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from windsieve.analysis.ingest.intake import Hints
from windsieve.analysis.ingest.loose import Loaded, Statement, load_devices, mappings_in
from windsieve.analysis.ingest.merge import RULE
from windsieve.analysis.model.devices import Device, Role, Setup
from windsieve.analysis.model.errors import AmbiguousDatesError, InputError, NeedsMappingError
from windsieve.analysis.readers.text.zones import zone_name
from windsieve.commands.output import assignments, remark
from windsieve.commands.status import BAD_INPUT


def load_device(options: Namespace, files: list[str], role: Role) -> Loaded:
    """One device. Refusals are reported here, each with the flag that settles it."""
    prefix = "reference-" if role == "reference" else ""

    def option(name: str) -> Any:
        return getattr(options, (prefix + name).replace("-", "_"))

    cups = {
        height.removesuffix("m").strip(): cup
        for height, cup in assignments(f"--{prefix}cup", option("cup")).items()
    }
    setup = Setup(zone=option("zone") and zone_name(option("zone")), stamps=option("stamps"), cups=cups)
    hints = Hints(
        mappings_in(option("mapping")) if option("mapping") else (), order=option("dates") or options.dates
    )
    loaded = load_devices(files, role, Statement(setup, hints, option("instrument")))
    remedies = {
        AmbiguousDatesError: f" Pass --{prefix}dates day-first or --{prefix}dates month-first.",
        NeedsMappingError: (
            f" Map its columns in the dashboard, download the mapping, and pass it with --{prefix}mapping."
        ),
    }
    problems = [f"{refusal.error}{remedies.get(type(refusal.error), '')}" for refusal in loaded.refusals]
    if not loaded.devices:
        raise InputError("\nwindsieve: ".join(problems))
    remark("not loaded", problems)
    wanted = (option("device") or "").lower()
    chosen = [d for d in loaded.devices if d.name.lower() == wanted] or [
        d for d in loaded.devices if wanted in d.name.lower()
    ]
    if len(chosen) != 1:
        names = "; ".join(f"{device.name} ({device.summary.files[0]})" for device in loaded.devices)
        raise InputError(f"The files hold these devices: {names}. Choose one with --{prefix}device NAME.")
    _check_cups(chosen[0], cups, f"--{prefix}cup")
    _describe(chosen[0])
    return replace(loaded, devices=chosen)


def _check_cups(device: Device, cups: dict[str, str], flag: str) -> None:
    for height, cup in cups.items():
        if cup not in (offered := device.summary.cup_choices(height)):
            raise InputError(
                f"{flag} {height}={cup}: the choices at that height are: {', '.join(offered) or 'none'}."
            )


def _describe(device: Device) -> None:
    summary = device.summary
    remark(f"{device.name}, assumed", summary.assumptions)
    remark(f"{device.name}, warning", summary.warnings)
    if summary.repeated:
        clash = (
            f", {summary.conflicting:,} with conflicting values. {RULE}"
            if summary.conflicting
            else "; they agree."
        )
        remark(f"{device.name}, warning", [f"{summary.repeated:,} stamps are repeated{clash}"])


def load_status(*parts: Loaded) -> int:
    """The others still load, but a script must learn that a file it named did not."""
    return BAD_INPUT if any(refusal.file.named for part in parts for refusal in part.refusals) else 0
