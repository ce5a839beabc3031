"""The analysis report's sections on the knees, and on energy and shape."""

from functools import partial

import numpy as np
from markupsafe import Markup

from kinectgait.gait.findings.energy import KINDS, EnergyCurves
from kinectgait.gait.findings.examine import Findings
from kinectgait.gait.findings.knee import KneeSide
from kinectgait.gait.findings.knee_flags import peak_difference_limit_deg
from kinectgait.gait.norms import BAND_MEAN_DEG, BAND_SD_DEG, BAND_SDS
from kinectgait.report.chart import PHASE_LABELS, PHASE_TICKS, STRIDE_TICKS, Chart, Line
from kinectgait.report.colours import ACCENT, SIDE_COLOURS
from kinectgait.report.page import render

KNEE_ROWS = {
    "k1_deg": "K1, at foot contact, °",
    "k2_deg": "K2, peak in loading, °",
    "k3_deg": "K3, least in late stance, °",
    "k4_deg": "K4, at toe-off, °",
    "k5_deg": "K5, peak in swing, °",
    "k6_deg": "K6, at the stride's end, °",
    "range_deg": "Range, °",
    "hyperextension_deg": "Past straight, °",
    "swing_width_pct": "Swing width, % of the stride",
}
NORMALISED_COLUMNS = {
    "step_length_pct": "Step length",
    "stride_length_pct": "Stride length",
    "step_width_pct": "Step width",
    "step_time_pct": "Step time",
    "stance_pct": "Stance",
    "swing_pct": "Swing",
    "double_support_pct": "Double support",
}
ENERGY_UNITS = {"kinetic": "J/kg", "potential": "J/kg per m"}
phase_chart = partial(Chart, rules=(50,), x_ticks=PHASE_TICKS, x_labels=PHASE_LABELS)


def knee_section(findings: Findings) -> Markup:
    return render("knees.html", findings=findings, knee_chart=_knee_chart(findings), band_sds=BAND_SDS)


def research_section(findings: Findings) -> Markup:
    limit = findings.si_norm_limit
    by_kind = [[curves for curves in findings.energy.curves if curves.kind == kind] for kind in KINDS]
    return render(
        "energy_and_shape.html",
        findings=findings,
        knee_rows=KNEE_ROWS,
        normalised_columns=NORMALISED_COLUMNS,
        knee_limit_deg=peak_difference_limit_deg(findings.knee, findings.precision),
        energy_rows=[
            row
            for group in by_kind
            for row in ([_energy_chart(c) for c in group], [_symmetry_chart(c, limit) for c in group])
            if any(row)
        ],
        si_norm_limit=limit,
    )


def _knee_chart(findings: Findings) -> Chart:
    sides = findings.knee.sides
    labelled = max(sides, key=lambda side: sides[side].k5_deg or 0, default=None)
    spread_deg = BAND_SDS * BAND_SD_DEG
    return Chart(
        "Knee flexion, °",
        [
            Line(
                knee.curve_deg,
                SIDE_COLOURS[side],
                _key_marks(knee, side == labelled),
                errors=knee.curve_error_deg,
            )
            for side, knee in sides.items()
        ],
        band=None if findings.precision.no_band else (BAND_MEAN_DEG - spread_deg, BAND_MEAN_DEG + spread_deg),
        x_ticks=STRIDE_TICKS,
        x_labels=((50, "% of the stride, from foot contact"),),
        size=(560, 270),
    )


def _key_marks(knee: KneeSide, labelled: bool) -> list[tuple[float, float, str]]:
    places_pct = 0.0, knee.k2_pct, knee.k3_pct, knee.toe_off_pct, knee.k5_pct, 100.0
    values_deg = knee.k1_deg, knee.k2_deg, knee.k3_deg, knee.k4_deg, knee.k5_deg, knee.k6_deg
    return [
        (pct, deg, f"K{number}" if labelled else "")
        for number, (pct, deg) in enumerate(zip(places_pct, values_deg, strict=True), 1)
        if pct is not None and deg is not None
    ]


def _energy_chart(curves: EnergyCurves) -> Chart | None:
    lines = [Line(values.ravel(), SIDE_COLOURS[side]) for side, values in curves.sides.items()]
    title = f"{curves.segment.capitalize()}, {curves.kind}, {ENERGY_UNITS[curves.kind]}"
    return phase_chart(title, lines, min_span=1.0) if lines else None


def _symmetry_chart(curves: EnergyCurves, limit: float) -> Chart:
    band = (np.full(2, -limit), np.full(2, limit)) if curves.kind == "kinetic" else None
    title = f"{curves.segment.capitalize()}, {curves.kind}, SI_norm"
    return phase_chart(title, [Line(curves.si_norm.ravel(), ACCENT)], band)
