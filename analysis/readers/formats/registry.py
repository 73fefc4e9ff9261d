"""The text formats. A new one is one module with a `describe` function, and one line here."""

from windsieve.analysis.readers.formats import (
    ammonit,
    attitude,
    eolos,
    molas,
    nrg,
    nrg_logr,
    seawatch,
    task43,
    tidy,
    toa5,
    wide,
    windcube,
    windographer,
    wls70,
    zx,
)
from windsieve.analysis.readers.text.layout import Format

# Tried in order, by content and never by name. The plain table comes last because it claims the most.
FORMATS = (
    Format("Molas B300", molas.describe),
    Format("WindCube WLS70", wls70.describe),
    Format("WindCube v2", windcube.describe_v2),
    Format("WindCube v1", windcube.describe_v1),
    Format("ZX CSV", zx.describe),
    Format("SEAWATCH", seawatch.describe),
    Format("EOLOS", eolos.describe),
    Format("Campbell TOA5", toa5.describe),
    Format("Windographer export", windographer.describe),
    Format("Ammonit", ammonit.describe),
    Format("tidy table", tidy.describe),
    Format("NRG SymphoniePRO", nrg.describe),
    Format("NRG LOGR", nrg_logr.describe),
    Format("IEA Task 43 floating lidar", task43.describe),
    Format("motion table", attitude.describe),
    Format("wide table", wide.describe),
)
