"""Doppler spectra of a continuous-wave lidar, and cloud removal.

    peaks     the noise floor, threshold and centroid of a spectrum (steps 4 and 9)
    removal   finding a cloud and subtracting it (steps 5 to 8), and our motion-aware form
    wind_fit  the wind from unsigned line-of-sight speeds (step 9)

The report publishes neither its thresholds nor its factor F. Those here are ours, tried on simulated clouds
only, and we claim no match with the instrument's firmware.

References
----------
QinetiQ, UpWind Work Package 6 report on the ZephIR cloud removal algorithm. In this folder it is "the
report", and the steps are those of its section 2.
"""
