"""A 10-minute availability for devices that report none."""

import numpy as np

from windsieve.analysis.ingest.averaging import COVERAGE
from windsieve.analysis.ingest.merge import first_valid
from windsieve.analysis.model.arrays import Floats, blank

FULL_PERCENTILE = 90


def derive_availability(values: dict[str, Floats]) -> tuple[str, list[str]]:
    """Fills in `availability`, and returns what from (empty if it was all measured) and the assumptions."""
    coverage = values.pop(COVERAGE, None)
    measured = values.get("availability")
    sources, offers, assumptions = [], [], []
    if measured is not None:
        offers.append(measured)
    elif "packets" in values and (values["packets"] > 0).any():
        from_packets, full = _from_packets(values["packets"])
        offers.append(from_packets)
        sources.append("packets")
        assumptions.append(
            f"Availability is derived: packets over a full interval's {full}, "
            f"the {FULL_PERCENTILE}th percentile of the counts."
        )
    unknown = np.isnan(offers[0]) if offers else True
    if coverage is not None and (unknown & np.isfinite(coverage) & np.isfinite(values["speed"])).any():
        offers.append(coverage)
        sources.append("sample counts")
        assumptions.append("Availability is derived: the share of each interval that its valid rows cover.")
    if offers:
        values["availability"] = first_valid(offers)
    return " and ".join(sources), assumptions


def _from_packets(packets: Floats) -> tuple[Floats, str]:
    # The lidar visits its heights in turn, so a full interval's count changes with their number.
    configured = np.isfinite(packets).sum(1)
    numbers, rows = np.unique(configured[configured > 0], return_counts=True)
    lasting = numbers[rows >= min(1000, rows.max())]
    setup = lasting[np.minimum(np.searchsorted(lasting, configured), len(lasting) - 1)]
    availability, fulls = blank(*packets.shape), set()
    for number in lasting:
        counts = packets[setup == number]
        if (counts > 0).any():
            full = float(np.percentile(counts[counts > 0], FULL_PERCENTILE, method="nearest"))
            availability[setup == number] = np.minimum(100 * counts / full, 100)
            fulls.add(full)
    return availability, " or ".join(f"{full:g}" for full in sorted(fulls))
