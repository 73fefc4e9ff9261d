"""Turbulence that a buoy's motion adds, and its removal.

    scan        the error of a conical scan under harmonic roll and pitch (sections 2.2 and 2.3)
    attitude    10-minute amplitude and period from a recorded series (ours, as input to section 2.4)
    correction  the wind's own standard deviation and TI (sections 3.1 and 3.2, inverted)

Only roll and pitch are modelled. Heave, surge and yaw are left out, as in the paper.

References
----------
Gutiérrez-Antuñano, Tiana-Alsina, Salcedo and Rocadenbosch, "Estimation of the Motion-Induced
Horizontal-Wind-Speed Standard Deviation in an Offshore Doppler Lidar", Remote Sensing 10(12), 2037, 2018,
doi:10.3390/rs10122037. In this folder it is "the paper".
"""
