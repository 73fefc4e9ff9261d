"""The filters. A new one is one module and one line in FILTERS."""

from windsieve.analysis.filters.base import Filter
from windsieve.analysis.filters.histogram import HISTOGRAM
from windsieve.analysis.filters.precipitation import PRECIPITATION
from windsieve.analysis.filters.profile_shape import POWER_AND_LINEAR_LAW, POWER_LAW_FIT, RELATIVE_SPREAD
from windsieve.analysis.filters.screening import EXCLUDED_SECTORS, PLAUSIBLE_RANGE, STUCK_VALUE
from windsieve.analysis.filters.shear import SHEAR_GRADIENT
from windsieve.analysis.filters.signal_quality import AVAILABILITY, CNR

FILTERS: dict[str, Filter] = {
    f.name: f
    for f in (
        SHEAR_GRADIENT,
        AVAILABILITY,
        CNR,
        RELATIVE_SPREAD,
        POWER_AND_LINEAR_LAW,
        POWER_LAW_FIT,
        HISTOGRAM,
        PLAUSIBLE_RANGE,
        STUCK_VALUE,
        EXCLUDED_SECTORS,
        PRECIPITATION,
    )
}
