"""Two series of one wind: a device (y) against its reference (x).

    matching    which heights are compared (ours)
    pairs       the concurrent values at one height
    regression  least-squares fits, and our confidence intervals for them
    drift       how far a sum of drifting errors may be out (ours)
    scoring     a filter's sensitivity, specificity and precision (Fugro)
    criteria    acceptance limits (Carbon Trust)
    budget      the bin table and its uncertainty (IEA Wind RP 15)
    turbulence  the relative errors of TI, with their limits in turbulence_criteria (DNV-RP-0661)

References
----------
Fugro, "Below the clouds: taming a weather-related measurement error of floating LiDAR systems".

Carbon Trust, OWA roadmap of 2013, second-hand as IEA Wind Recommended Practice 18 reproduces it.

IEA Wind Recommended Practice 15.

DNV-RP-0661, second-hand from the CFARS TACT tool.
"""
