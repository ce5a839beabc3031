"""Markers to print, and the layout to tape them out in."""

import io
from pathlib import Path

import numpy as np
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from kinectgait.calibration.aruco import CELLS, pattern
from kinectgait.calibration.marks import Mark
from kinectgait.core.errors import InputError
from kinectgait.core.files import whole, write_text
from kinectgait.core.tables.content import read_start
from kinectgait.core.tables.csv_out import csv_text

PAPERS = {"a4": A4, "letter": LETTER}
# Longer than wide, because the camera sees the floor foreshortened. Only the centre is measured.
MARKER_MM = (170, 228)
ROWS = 5
LENGTHS_M, WIDTHS_M = (1.0, 20.0), (0.4, 4.0)
TITLE = "kinectgait floor markers"
STEPS = (
    "Lay a tape measure along the middle of the walkway. If the camera looks along it, 0 is the near end.",
    "Put each sheet flat on the floor with its centre, which the four ticks point to, at the place below.",
    "Turn each sheet so that a short edge is nearest the camera. The size of the print does not matter.",
    "If a sheet has to lie elsewhere, change its row in markers.csv.",
    "Record two seconds with nobody in view, and run:",
    "        kinectgait calibrate RECORDING --markers calibration/markers.csv --out calibration/NAME.toml",
    "Pick the sheets up before anyone walks: paper is slippery. Do not touch the camera.",
)


def layout(length_m: float, width_m: float) -> list[Mark]:
    """Pairs along both edges of a walkway, from 0: even ids on the left."""
    for flag, value, (least, most) in (("--length", length_m, LENGTHS_M), ("--width", width_m, WIDTHS_M)):
        if not least <= value <= most:
            raise InputError(f"{flag} cannot be {value:g}. Give {least:g} to {most:g} metres.")
    places = [(along, side * width_m / 2) for along in np.linspace(0, length_m, ROWS) for side in (1, -1)]
    return [
        Mark(str(i), round(float(along), 2), round(across, 2)) for i, (along, across) in enumerate(places)
    ]


def write_markers(marks: list[Mark], folder: Path, paper: str) -> tuple[Path, Path]:
    """The sheets and the layout. A layout that differs may have been measured by hand, so it is kept."""
    if paper.lower() not in PAPERS:
        raise InputError(f"There is no paper called {paper}. Choose {' or '.join(PAPERS)}.")
    sheets, listing = folder / "markers.pdf", folder / "markers.csv"
    text = csv_text(("id", "along_m", "across_m"), [(m.name, m.along_m, m.across_m) for m in marks])
    if listing.exists() and read_start(listing, len(text) + 1) != text.encode():
        raise InputError(f"{listing} holds another layout. Remove it, or choose another folder with --out.")
    if sheets.exists() and TITLE.encode() not in read_start(sheets, 1_000_000):
        raise InputError(f"{sheets} is in the way. Move it, or choose another folder with --out.")
    with whole(sheets) as scratch:
        scratch.write_bytes(_pages(marks, PAPERS[paper.lower()]))
    write_text(listing, text)
    return sheets, listing


def _pages(marks: list[Mark], size: tuple[float, float]) -> bytes:
    out = io.BytesIO()
    canvas = Canvas(out, size, invariant=True)
    canvas.setTitle(TITLE)
    _instructions(canvas, size[1])
    _plan(canvas, marks, size[0] / 2, 40 * mm)
    for mark in marks:
        canvas.showPage()
        canvas.translate(size[0] / 2, size[1] / 2)
        _marker(canvas, mark)
    canvas.save()
    return out.getvalue()


def _instructions(canvas: Canvas, top: float) -> None:
    canvas.setFont("Helvetica-Bold", 18)
    canvas.drawString(18 * mm, top - 25 * mm, "Floor markers")
    canvas.setFont("Helvetica", 10)
    for i, line in enumerate(STEPS):
        canvas.drawString(18 * mm, top - (36 + 7 * i) * mm, line)


def _plan(canvas: Canvas, marks: list[Mark], middle: float, bottom: float) -> None:
    """From above, and not to scale."""
    length, aside = 130 * mm, 28 * mm
    canvas.line(middle, bottom, middle, bottom + length)
    canvas.drawCentredString(middle, bottom + length + 14 * mm, "The tape, from above")
    canvas.drawCentredString(middle, bottom - 18 * mm, "Camera: about 1.8 m before 0, or to one side")
    for mark in marks:
        side, y = -np.sign(mark.across_m), bottom + length * mark.along_m / marks[-1].along_m
        x = middle + side * aside
        canvas.line(middle, y, x - side * 5 * mm, y)
        canvas.rect(x - 5 * mm, y - 7 * mm, 10 * mm, 14 * mm)
        canvas.drawCentredString(x, y - 1.2 * mm, mark.name)
        canvas.drawCentredString(x + side * 33 * mm, y - 1.2 * mm, _place(mark))


def _marker(canvas: Canvas, mark: Mark) -> None:
    half_x, half_y = (side * mm / 2 for side in MARKER_MM)
    cell_x, cell_y = 2 * half_x / CELLS, 2 * half_y / CELLS
    shape = canvas.beginPath()  # one path, so that no hairlines show between the cells
    for row, column in np.argwhere(pattern(int(mark.name)) == 0):
        shape.rect(-half_x + column * cell_x, half_y - (row + 1) * cell_y, cell_x, cell_y)
    canvas.drawPath(shape, stroke=0, fill=1)
    canvas.setStrokeGray(0.45)
    canvas.setFillGray(0.45)
    for sign in (1, -1):
        canvas.line(sign * (half_x + 6 * mm), 0, sign * (half_x + 16 * mm), 0)
        canvas.line(0, sign * (half_y + 10 * mm), 0, sign * (half_y + 20 * mm))
    canvas.setFont("Helvetica", 10)
    canvas.drawString(-half_x, -half_y - 17 * mm, f"Marker {mark.name}: {_place(mark)}")


def _place(mark: Mark) -> str:
    side = "left" if mark.across_m > 0 else "right"
    return f"{100 * mark.along_m:.0f} cm along, {100 * abs(mark.across_m):.0f} cm {side}"
