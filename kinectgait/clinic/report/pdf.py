"""A visit's sheet as an A4 PDF: one page that stands alone, then the detail."""

import io
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    HRFlowable,
    KeepInFrame,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from kinectgait.clinic.report.sheet import ATTENTION, Passage, Sheet
from kinectgait.clinic.report.wording import TONES, Cell, Grid, Tone
from kinectgait.report.colours import ACCENT, FAINT, INK, MUTED

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
MARGIN, FOOT = 15 * mm, 8 * mm
WIDTH, HEIGHT = A4[0] - 2 * MARGIN, A4[1] - 2 * MARGIN - FOOT
BODY_PT, SMALL_PT = 9.0, 7.3
BLANK = "_" * 28
UNDRAWN = "□"
UNDRAWN_NOTE = f"{UNDRAWN} stands for a letter that this PDF cannot draw. The HTML page shows it."


def visit_pdf(sheet: Sheet) -> bytes:
    buffer = io.BytesIO()
    document = BaseDocTemplate(
        buffer, pagesize=A4, title=sheet.title, author="", creator="kinectgait", lang="en"
    )
    frame = Frame(MARGIN, MARGIN + FOOT, WIDTH, HEIGHT, 0, 0, 0, 0)
    document.addPageTemplates(PageTemplate(frames=[frame], onPage=lambda canvas, _: _foot(canvas, sheet)))
    # A page with every flag and caution shrinks a little instead of spilling over.
    first = KeepInFrame(WIDTH, HEIGHT, _first_page(sheet), mode="shrink", fakeWidth=False)
    detail = [KeepTogether(_grid(grid)) for grid in sheet.detail]
    document.build([first, PageBreak(), _text("The detail", 14, bold=True), *detail])
    return buffer.getvalue()


def _first_page(sheet: Sheet) -> list[Flowable]:
    undrawn = [UNDRAWN_NOTE] if UNDRAWN in _drawable(repr(sheet)) else []
    level = [
        _text(sheet.headline, 16, TONES[sheet.tone][0], bold=True),
        _text(sheet.advice, 10.5, before=2),
        _text(sheet.basis, SMALL_PT, MUTED, before=2),
    ]
    return [
        _text(sheet.title, 18, bold=True),
        _text(sheet.about, 10, before=2),
        *(_text(note, SMALL_PT, MUTED) for note in undrawn),
        HRFlowable("100%", 1.5, color=ACCENT, spaceBefore=4),
        *_box([_text(banner, bold=True) for banner in sheet.banners], "strong"),
        *_box(_attention(sheet), "high"),
        *_box(level, sheet.tone),
        *_box([_text(caution) for caution in sheet.cautions], "muted"),
        *_passages(sheet.before_tests),
        *_grid(sheet.tests),
        *_passages(sheet.after_tests),
        _text(f"Assessor: {sheet.assessor or BLANK}    Signature: {BLANK}    Date: {BLANK[:14]}", before=20),
    ]


def _attention(sheet: Sheet) -> list[Paragraph]:
    lines = [_text(line, 10, before=1, bullet="•") for line in sheet.attention]
    return [_text(ATTENTION, 13, TONES["high"][0], bold=True), *lines] if lines else []


def _foot(canvas: Any, sheet: Sheet) -> None:
    """Whose page it is, in case the pages come apart."""
    made = f"Page {canvas.getPageNumber()}. Made by kinectgait {sheet.version}; not a diagnosis."
    line = _text(" ".join((f"{sheet.about}.", *sheet.banners[:1], made)), 6.5, MUTED)
    foot = KeepInFrame(WIDTH, FOOT, [line], mode="shrink")
    foot.wrapOn(canvas, WIDTH, FOOT)
    foot.drawOn(canvas, MARGIN, MARGIN - 2 * mm)


def _box(content: list[Paragraph], tone: Tone) -> list[Flowable]:
    ink, wash = TONES[tone]
    style = [
        ("BACKGROUND", (0, 0), (0, 0), wash),
        ("LINEBEFORE", (0, 0), (0, 0), 3, ink, "butt"),
        ("LEFTPADDING", (0, 0), (0, 0), 10),
        *((side, (0, 0), (0, 0), 5) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]
    return [Spacer(0, 6), Table([[content]], ["100%"], style=style)] if content else []


def _passages(passages: Iterable[Passage]) -> list[Flowable]:
    parts = []
    for passage in passages:
        parts.append(_heading(passage.title))
        for number, line in enumerate(passage.lines, 1):
            parts.append(_text(line, before=1, bullet=f"{number}." if passage.numbered else None))
    return parts


def _grid(grid: Grid) -> list[Flowable]:
    count, total = len(grid.columns), sum(share for _, share in grid.columns)
    header = [_text(title, 8, bold=True) for title, _ in grid.columns]
    rows = [[*map(_cell, row), *[""] * (count - len(row))] for row in grid.rows]
    style = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.6, MUTED),
        ("LINEBELOW", (0, 1), (-1, -1), 0.5, FAINT),
        *((side, (0, 0), (-1, -1), 2) for side in ("TOPPADDING", "BOTTOMPADDING")),
        *((side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *(("SPAN", (len(row) - 1, y), (-1, y)) for y, row in enumerate(grid.rows, 1) if len(row) < count),
    ]
    widths = [f"{100 * share / total}%" for _, share in grid.columns]
    note = [_text(grid.note, SMALL_PT, MUTED, before=3)] if grid.note else []
    return [
        _heading(grid.title),
        Table([header, *rows], widths, style=style, repeatRows=1, splitInRow=0),
        *note,
    ]


def _cell(cell: Cell) -> list[Paragraph]:
    main = _text(cell.text, 8.5, TONES[cell.tone][0], bold=cell.tone not in ("plain", "muted"))
    return [main, _text(cell.small, SMALL_PT, MUTED)] if cell.small else [main]


def _heading(title: str) -> Paragraph:
    heading = _text(title, 11, ACCENT, bold=True, before=10)
    heading.keepWithNext = True
    return heading


def _text(
    text: str,
    size_pt: float = BODY_PT,
    colour: str = INK,
    *,
    bold: bool = False,
    before: float = 0.0,
    bullet: str | None = None,
) -> Paragraph:
    """The one way into the PDF for text, which ReportLab would otherwise read as markup."""
    font = {
        "fontName": _font(BOLD if bold else REGULAR).fontName,
        "fontSize": size_pt,
        "leading": 1.3 * size_pt,
    }
    indent = {"leftIndent": 14 if bullet else 0, "bulletFontName": REGULAR, "bulletFontSize": size_pt}
    style = ParagraphStyle("", textColor=colour, spaceBefore=before, **font, **indent)
    return Paragraph(escape(_drawable(text)), style, bulletText=bullet)


def _drawable(text: str) -> str:
    """Right-to-left letters are in the font, but would come out in reverse: a wrong name that looks right."""
    glyphs = _font(REGULAR).face.charToGlyph
    return "".join(
        letter if ord(letter) in glyphs and unicodedata.bidirectional(letter) not in ("R", "AL") else UNDRAWN
        for letter in text
    )


@cache
def _font(name: str) -> TTFont:
    """DejaVu Sans covers Latin, Greek and Cyrillic. Its licence lies beside it."""
    font = TTFont(name, Path(__file__).with_name("fonts") / f"{name}.ttf")
    pdfmetrics.registerFont(font)
    return font
