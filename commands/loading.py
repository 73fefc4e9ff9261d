"""Files into one device, as the flags describe them."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.intake import Hints, is_unneeded
from windsieve.analysis.ingest.loose import (
    Loaded,
    Parsed,
    Statement,
    devices_from,
    mappings_in,
    parse_files,
    same_files,
    stated_setup,
)
from windsieve.analysis.ingest.merge import RULE
from windsieve.analysis.model.devices import Device, Role, Setup
from windsieve.analysis.model.errors import AmbiguousDatesError, InputError, NeedsMappingError
from windsieve.analysis.model.positions import checked
from windsieve.analysis.model.wording import count
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.readers.text.zones import zone_name
from windsieve.commands.output import assignments, remark
from windsieve.commands.sensors import check_rejections, rejections
from windsieve.commands.status import BAD_INPUT
from windsieve.components.results.devices import correction_text, dispute_text, swap_text


def load_with_reference(options: Namespace) -> list[Loaded]:
    """The device and, if one is asked for, its reference. Files that hold both are read once."""
    if options.reference and not same_files(options.files, options.reference):
        return [
            load_device(options, options.files, "test"),
            load_device(options, options.reference, "reference"),
        ]
    if not options.reference and not options.reference_device:
        return [load_device(options, options.files, "test")]
    parsed = parse_files(options.files, _hints(options.mapping, options.dates, options.zone))
    own = _chosen(options, parsed, "test")
    if options.reference_mapping or options.reference_dates:
        return [own, load_device(options, options.files, "reference")]
    shared = Namespace(**vars(options))
    if len(parsed.groups) > 1:  # one table has one clock
        shared.reference_zone = options.reference_zone or options.zone
        shared.reference_stamps = options.reference_stamps or options.stamps
        shared.reference_supersede = options.reference_supersede or options.supersede
    other = _chosen(shared, replace(parsed, refusals=[]), "reference")
    if other.devices[0].name == own.devices[0].name and (len(parsed.groups) > 1 or not options.reference):
        raise InputError(f"{own.devices[0].name} cannot be its own reference. Choose another device.")
    return [own, replace(other, hashes={})]


def _hints(mapping: str | None, order: DateOrder | None, zone: str | None) -> Hints:
    return Hints(mappings_in(mapping) if mapping else (), order=order, zone_given=bool(zone))


def load_device(options: Namespace, files: list[str], role: Role) -> Loaded:
    """One device. Refusals are reported here, each with the flag that settles it."""
    if role == "reference":
        hints = _hints(
            options.reference_mapping, options.reference_dates or options.dates, options.reference_zone
        )
    else:
        hints = _hints(options.mapping, options.dates, options.zone)
    return _chosen(options, parse_files(files, hints), role)


def _problem(refusal: Refusal, prefix: str) -> str:
    error = refusal.error
    if isinstance(error, AmbiguousDatesError):
        return f"{error} Pass {' or '.join(f'--{prefix}dates {order}' for order in error.orders)}."
    if isinstance(error, NeedsMappingError):
        return (
            f"{error} Map its columns in the dashboard, download the mapping, "
            f"and pass it with --{prefix}mapping."
        )
    return str(error)


def _chosen(options: Namespace, parsed: Parsed, role: Role) -> Loaded:
    prefix = "reference-" if role == "reference" else ""

    def option(name: str) -> Any:
        return getattr(options, (prefix + name).replace("-", "_"))

    cups = {
        height.removesuffix("m").strip().replace(",", "."): cup
        for height, cup in assignments(f"--{prefix}cup", option("cup")).items()
    }
    rejected = (
        *rejections("cup", f"--{prefix}reject-cup", option("reject-cup")),
        *rejections("vane", f"--{prefix}reject-vane", option("reject-vane")),
    )
    setup = Setup(
        zone=option("zone") and zone_name(option("zone")),
        stamps=option("stamps"),
        cups=cups,
        rejected=rejected,
    )
    statement = Statement(setup, instrument=option("instrument"), superseding=tuple(option("supersede")))
    loaded = devices_from(parsed, role, statement)
    if not loaded.devices:
        raise InputError("\nwindsieve: ".join(_problem(refusal, prefix) for refusal in loaded.refusals))
    unneeded = [refusal for refusal in loaded.refusals if is_unneeded(refusal) and not refusal.file.named]
    remark(
        "not loaded", [_problem(refusal, prefix) for refusal in loaded.refusals if refusal not in unneeded]
    )
    if unneeded:
        remark("not needed", [f"{count(len(unneeded), 'file')}, such as {unneeded[0].file.name}."])
    wanted = (option("device") or "").lower()
    chosen = [d for d in loaded.devices if d.name.lower() == wanted] or [
        d for d in loaded.devices if wanted in d.name.lower()
    ]
    if len(chosen) != 1:
        names = "; ".join(f"{device.name} ({device.summary.files[0]})" for device in loaded.devices)
        raise InputError(f"The files hold these devices: {names}. Choose one with --{prefix}device NAME.")
    _check_cups(chosen[0], cups, f"--{prefix}cup")
    check_rejections(chosen[0], rejected)
    if option("position"):
        chosen = [replace(chosen[0], position=checked(*option("position")))]
    _describe(chosen[0])
    _describe_disputes(chosen[0], stated_setup(statement, parsed.hashes), prefix)
    beside = tuple(d.name for d in loaded.devices if d.name != chosen[0].name)
    return replace(loaded, devices=chosen, beside=beside)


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
    remark(f"{device.name}, unit swapped", map(swap_text, summary.swaps))
    remark(
        f"{device.name}, not applied",
        [
            f"{offer.reason} The dashboard offers: {correction_text(offer.correction)}."
            for offer in summary.offers
        ],
    )
    if summary.unused:
        remark(device.name, [f"Columns not used: {', '.join(summary.unused)}."])
    if summary.repeated:
        clash = (
            f", {summary.conflicting:,} with conflicting values. {RULE}"
            if summary.conflicting
            else "; they agree."
        )
        remark(f"{device.name}, warning", [f"{summary.repeated:,} stamps are repeated{clash}"])


def _describe_disputes(device: Device, setup: Setup, prefix: str) -> None:
    disputes = device.summary.disputes
    lines = [dispute_text(dispute) for dispute in disputes if dispute.winner(setup) is None]
    if lines:
        advice = (
            f"They are merged as one device. If one is a re-issue, name it with --{prefix}supersede FILE."
        )
        if device.instrument == "unknown":
            advice += " If they are two devices, give them separately, or one as --reference."
        remark(f"{device.name}, warning", [*lines, advice])
    for dispute in disputes:
        if (winner := dispute.winner(setup)) is not None:
            remark(
                device.name, [f"{dispute.files[winner]} supersedes {dispute.files[1 - winner]}, as you set."]
            )


def load_status(*parts: Loaded) -> int:
    """The others still load, but a script must learn that a file it named did not."""
    return BAD_INPUT if any(refusal.file.named for part in parts for refusal in part.refusals) else 0
