"""Filters on 10-minute profiles. A new one is one module and one line in FILTERS.

    shear           the shear gradient (Fugro, filter 2)
    profile_shape   relative spread, power and linear law, power-law fit (Fugro, filters 1, 3 and 4)
    histogram       a second mode among unaveraged speeds (Fugro, filter 5)
    signal_quality  availability and CNR (Black, section 5)
    precipitation   rain on a WindCube's vertical beam (Black, section 8.1.3)
    screening       plausible range, stuck value and excluded sectors (ours)

A flag function takes a device's profiles and the filter's settings `p`, and returns a (time, height) mask
that is True where a value should go. It may be True at a missing value: the caller drops those flags.

References
----------
Fugro, "Below the clouds: taming a weather-related measurement error of floating LiDAR systems". The filters
are numbered as on its slide "Tested filters".

Black (Vaisala), "WindCube Data Filtering Guidelines", revision 1.3, 2022.
"""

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
