"""A calibration in the terminal."""

import math

from rich import box
from rich.table import Table

from kinectgait.calibration.calibrate import Calibration
from kinectgait.report.page import number
from kinectgait.report.terminal import console, print_lines, print_notices


def print_calibration(result: Calibration) -> None:
    has_depth = result.depth_error_pct is not None
    table = Table("Mark", box=box.SIMPLE_HEAD, pad_edge=False)
    depth_headings = ("Tape\ncm", "Depth\ncm") if has_depth else ()
    for heading in ("Along\nm", "Across\nm", "Residual\ncm", "Residual\npx", *depth_headings):
        table.add_column(heading, justify="right")
    table.add_column(style="yellow")
    for row in result.residuals:
        distances_m = (row.tape_distance_m, row.depth_distance_m) if has_depth else ()
        table.add_row(
            row.mark.name,
            *(number(row.mark.along_m), number(row.mark.across_m)),
            *(number(row.residual_m, 1, 100), number(row.residual_px, 1)),
            *(number(distance_m, 1, 100) for distance_m in distances_m),
            "" if row.used else "left out" if row.mark.pixel else "not found",
        )
    console().print(table, soft_wrap=False)
    print_lines(_sentences(result))
    print_notices(result.notices)


def _sentences(result: Calibration) -> list[str]:
    camera, (start_m, end_m) = result.site.camera, result.site.walkway.along_m
    down_deg = -math.degrees(math.asin(camera.to_floor.rotation[2, 2]))
    fov_deg = math.degrees(2 * math.atan(camera.lens.width / 2 / camera.lens.fx))
    lines = [
        f"The camera is {camera.position_m[2]:.2f} m above the floor, looks {abs(down_deg):.0f} degrees "
        f"{'down' if down_deg >= 0 else 'up'}, and sees {fov_deg:.0f} degrees across.",
        f"The marks cover {end_m - start_m:.2f} m of walkway.",
    ]
    if result.depth_error_pct is not None:
        lines.append(
            f"Distances between marks are {abs(result.depth_error_pct):.1f} % "
            f"{'longer' if result.depth_error_pct > 0 else 'shorter'} by depth than by tape. "
            "The table gives them from the first mark that depth sees."
        )
    return lines
