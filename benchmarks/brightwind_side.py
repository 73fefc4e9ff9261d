"""Run by against_brightwind.py in brightwind's own environment. Loading is not timed, on either side."""

import json
import time

import brightwind as bw
import matplotlib

matplotlib.use("Agg")
lidar, reference = bw.load_csv("lidar.csv"), bw.load_csv("reference.csv")
heights = list(range(40, 280, 20))

start = time.perf_counter()
clean = bw.apply_cleaning(lidar, "cleaning.csv")
speeds = clean[[f"Spd_{height}m" for height in heights]]
coverage = bw.coverage(speeds, "1M")
fit = bw.Correl.OrdinaryLeastSquares(reference.Spd_100m[reference.Spd_100m > 0], clean.Spd_100m, "10min")
fit.run(show_params=False)
fit.plot()
shear = bw.Shear.Average(speeds, heights)
_, ti = bw.TI.by_speed(clean.Spd_100m, clean.Spd_100m_Std, return_data=True)
_, table = bw.freq_table(clean.Spd_100m, clean.Dir_100m, freq_as_percentage=False, return_data=True)
seconds = time.perf_counter() - start

found = {
    "seconds": seconds,
    "coverage": coverage["Spd_100m_Coverage"].tolist()[:-1],
    "fit": [fit.params[name] for name in ("slope", "offset", "r2")],
    "shear": shear.alpha,
    "ti": ti["Mean_TI"].loc[4:17].tolist(),
    "frequencies": table.fillna(0).to_numpy(float).ravel().tolist(),
}
print(json.dumps(found))
