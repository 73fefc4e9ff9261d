"""Settings that are not a filter's."""

from windsieve.analysis import sources
from windsieve.analysis.directions import parse_sectors
from windsieve.analysis.parameters import Choice, Group, Number, Switch, Text
from windsieve.analysis.timegrid import to_slot

MONTHLY_TARGET = Group(
    "monthly_target",
    "Monthly target",
    (Number("availability", "Availability to reach", "%", 80, (50, 100, 1), (0, 100), published=True),),
    method="In each month and height that falls short, re-admits values that only the "
    "availability and CNR filters "
    "removed, a whole bin of the uncertainty table at a time, least added uncertainty first.",
    source=sources.VAISALA,
    switched=True,
)

SCORING = Group(
    "scoring",
    "Scoring",
    (
        Number(
            "bad_deviation", "Bad means off by more than", "m/s", 2, (0.5, 5, 0.1), (0, 100), published=True
        ),
    ),
    method="Sensitivity is the share of bad values removed, specificity the share of good values kept, and "
    "precision the share of removed values that are bad, all over concurrent measured pairs. Strict filters "
    "flatter slope and R², so read them beside availability.",
    source=sources.FUGRO,
)

VERIFICATION = Group(
    "verification",
    "Comparison",
    (
        Text("start", "From (UTC)", "2020-05-01", to_slot),
        Text("end", "Until, not including", "2020-06-01", to_slot),
        Text("sectors", "Only wind from (°)", "200-20", parse_sectors),
        Number("min_speed", "Reference above", "m/s", 2, (0, 10, 0.5), (0, 200), published=True),
        Number("max_speed", "Reference up to", "m/s", 75, (5, 75, 1), (0, 200)),
        Switch("interpolate", "Interpolate the reference"),
    ),
)

BUDGET = Group(
    "budget",
    "Uncertainty budget",
    (
        Number("reference", "Reference sensor", "%", 0.5, (0, 5, 0.1), (0, 100)),
        Number("mounting", "Mounting", "%", 0.5, (0, 5, 0.1), (0, 100)),
        Number("site", "Site", "%", 0.5, (0, 5, 0.1), (0, 100)),
    ),
    method="Each bin's uncertainty is the root sum of squares of the mean deviation, "
    "the standard error of the "
    "device's mean, and the three terms that you enter. "
    "Their defaults are those of the source's worked example: "
    "replace them with your own.",
    source=sources.RP15,
)

UNCERTAINTY = Group(
    "uncertainty",
    "Uncertainty",
    (Number("base", "Base uncertainty", "% of speed", 0, (0, 5, 0.1), (0, 100)),),
    method="The base is your uncertainty from classification and verification. "
    "The table's additional term is "
    "added to it in quadrature.",
    source=sources.VAISALA,
)

RECONSTRUCTION = Group(
    "reconstruction",
    "Reconstruction",
    (
        Number("cnr_cutoff", "Beam CNR at least", "dB", -23, (-30, -10, 0.5), (-100, 50), published=True),
        Number("radial_uncertainty", "Line-of-sight uncertainty", "m/s", 0.2, (0.05, 1, 0.01), (0, 10)),
    ),
    method="Scalar averages the speeds from every four consecutive valid beams; "
    "vector averages each beam first; "
    "hybrid is two thirds scalar and one third vector. The guideline publishes no line-of-sight uncertainty: "
    "enter your own.",
    source=sources.VAISALA,
)

SPECTRA = Group(
    "spectra",
    "Cloud removal",
    (
        Number("threshold", "Noise threshold", "σ", 5, (2, 15, 0.5), (0, 1000)),
        Number("s800", "Cloud if S800 is under", "", 0.05, (0, 2, 0.01), (0, 1000)),
        Number("ratio", "or S800 / S38 is under", "", 1, (0, 4, 0.05), (0, 1000)),
        Number("factor", "Strength F", "", 1.5, (0, 3, 0.05), (0, 100)),
        Switch("between", "Interpolate between azimuths (ours)", True),
        Number("low_wind", "No speed under cloud below", "m/s", 1.5, (0, 5, 0.1), (0, 100)),
        Number("fog_ratio", "Fog if far / near power is under", "", 0.15, (0, 0.6, 0.01), (0, 10)),
        Number("bin_width", "Bin width of a text matrix", "m/s", 0.15234, (0.05, 0.5, 0.001), (1e-4, 10)),
    ),
    method="Each spectrum loses its noise floor and is thresholded. "
    "S is 255 over a spectrum's peak in noise standard "
    "deviations, so a bright cloud makes S800 small. "
    "Under cloud, the 800 m spectrum at the nearest azimuth is scaled "
    "to the power in the same bins, by at most 1, and subtracted. "
    "The centroids are fitted with |a cos(azimuth − b) + c|. "
    "The vendor's thresholds and F are unpublished: these are ours, and we claim no match with its firmware.",
    source=sources.UPWIND,
)

MOTION = Group(
    "motion",
    "Motion correction",
    (
        Choice(
            "law",
            "Combination law",
            (
                ("independent", "Independent, ρ = 0"),
                ("site", "The paper's site, ρ = 0.78"),
                ("linear", "Linear, ρ = 1"),
                ("estimate", "ρ estimated from this campaign"),
            ),
        ),
        Choice(
            "estimate",
            "Motion from",
            (("harmonic", "Amplitude and period"), ("recorded", "The recorded series, where there is one")),
        ),
        Switch("limit_variation", "Limit spatial variation"),
        Number(
            "spatial_variation",
            "Spatial variation up to",
            "",
            0.06,
            (0.01, 0.3, 0.005),
            (0, 10),
            published=True,
        ),
    ),
    method="A simulated lidar scans a steady wind while it rolls and pitches, "
    "which gives the scatter σz that motion "
    "alone causes. The wind's own σ then solves σ² measured = σ² + σz² + 2ρ σ σz. "
    "Where that has no positive answer, "
    "the record gets no corrected value.",
    source=sources.MOTION,
)

SCANNING = Group(
    "scanning",
    "Line-of-sight filters",
    (
        Number("cnr_min", "CNR from", "dB", -29, (-40, -10, 0.5), (-100, 100), published=True),
        Number("cnr_max", "CNR up to", "dB", 5, (-10, 20, 0.5), (-100, 100), published=True),
        Number("sigmas", "Standard deviations", "", 3, (1, 6, 0.1), (0, 100), published=True),
        Number("fence", "Beyond the quartiles", "× IQR", 1.5, (0.5, 4, 0.1), (0, 100), published=True),
        Number("spike", "A spike's steps exceed", "× IQR", 2, (0.5, 6, 0.1), (0, 100), published=True),
        Number("window", "Local median over", "samples", 31, (5, 121, 2), (3, 601)),
        Number("density", "Density at least", "% of peak", 1, (0.1, 20, 0.1), (0, 100)),
        Number("noise_step", "All noise if steps exceed", "m/s", 2, (0.5, 6, 0.1), (0, 1000)),
        Number("recovery", "Recovery above", "%", 50, (0, 100, 5), (0, 100), published=True),
        Number("aligned", "Aligned within", "°", 15, (5, 40, 1), (0, 90)),
    ),
    method="Each filter works on one 10-minute interval, beam direction and gate, "
    "after the instrument's own flag. "
    "In a sweep, neighbouring directions are pooled until there are enough samples. "
    "The last three set no CNR limit, "
    "and reject an interval that is all noise. The density filter's parameters are ours.",
    source=sources.OWC,
)

OPTIONS = (
    MONTHLY_TARGET,
    SCORING,
    VERIFICATION,
    BUDGET,
    UNCERTAINTY,
    RECONSTRUCTION,
    SPECTRA,
    MOTION,
    SCANNING,
)
