"""A campaign with its site, device and file names replaced, for showing to others."""

import re
from collections import Counter
from dataclasses import replace

from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.scanners import Scanner

_KINDS = {"mast": "Mast", "unknown": "Device", "scanning": "Dual-Doppler"}
# Notes that quote a file's own words, which may hold any name.
_QUOTING = ("Serial numbers", "Columns", "Sensors with no height", "Windographer already")


def with_neutral_names(campaign: Campaign) -> Campaign:
    seen: Counter[str] = Counter()
    labels = []
    for device in campaign.devices:
        kind = _KINDS.get(device.instrument, "Floating lidar" if device.floats else "Lidar")
        seen[kind] += 1
        labels.append(f"{kind} {seen[kind]}")
    files = {name: f"File {number}" for number, (name, _) in enumerate(campaign.files, 1)}
    names = files | {device.name: label for device, label in zip(campaign.devices, labels, strict=True)}

    def hidden(texts: tuple[str, ...]) -> tuple[str, ...]:
        kept = [text for text in texts if not text.startswith(_QUOTING)]
        quoted = sorted((name for name in names if any(name in text for text in kept)), key=len, reverse=True)
        return tuple(
            re.sub("|".join(map(re.escape, quoted)), lambda found: names[found[0]], text) if quoted else text
            for text in kept
        )

    def neutral(device: Device, label: str) -> Device:
        summary = device.summary
        texts = {
            "assumptions": hidden(summary.assumptions),
            "warnings": hidden(summary.warnings),
            "conflicts": (),
            "disputes": (),
            "unused": (),
            "offers": (),
            "revised": (),
            "concurrent_serials": (),
            "swaps": tuple(
                swap.model_copy(update={"old_serial": "one unit", "new_serial": "another"})
                for swap in summary.swaps
            ),
        }
        return replace(
            device,
            name=label,
            summary=summary.model_copy(
                update=texts | {"files": tuple(files.get(f, f) for f in summary.files)}
            ),
        )

    def scanners() -> dict[str, Scanner]:
        return {
            key: replace(s, name=f"Scanning lidar {n}", warnings=hidden(s.warnings))
            for n, (key, s) in enumerate(campaign.scanners().items(), 1)
        }

    return replace(
        campaign,
        name="Site A",
        devices=tuple(map(neutral, campaign.devices, labels)),
        files=tuple((files[name], digest) for name, digest in campaign.files),
        spectra={key: entry._replace(name=names[entry.name]) for key, entry in campaign.spectra.items()},
        scanners=scanners,
    )
