"""Lines of sight as a table."""

import numpy as np
import pandas as pd

from windsieve.analysis.model.rays import Rays


def ray_table(rays: Rays, with_status: bool) -> pd.DataFrame:
    """One row a ray and gate."""
    ranges = np.broadcast_to(rays.ranges, rays.radial.shape)
    ray, gate = np.nonzero(np.isfinite(ranges))
    columns = {
        "time": pd.to_datetime(rays.times[ray], unit="ms", utc=True),
        "azimuth": rays.azimuth[ray],
        "elevation": rays.elevation[ray],
        "range": ranges[ray, gate],
        "radial_speed": rays.radial[ray, gate],
        "cnr": rays.cnr[ray, gate],
    }
    return pd.DataFrame(
        columns | ({"status": 1 if rays.status is None else rays.status[ray, gate]} if with_status else {})
    )
