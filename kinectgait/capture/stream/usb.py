"""Depth cameras on the USB bus as Linux lists them, whether or not an SDK can use them.

Standard library only: scripts/run.py reads this file before anything is installed.
"""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

KINECT, FEMTO, REALSENSE = "Azure Kinect", "Orbbec Femto", "RealSense"
OTHER_ORBBEC = "Orbbec camera that is no Femto"
# A name, a vendor and a pattern of products. The first that matches counts.
MAKES = (
    (KINECT, "045e", "097[a-e]"),
    (FEMTO, "2bc5", "066[9b]"),  # the Mega and the Bolt
    (OTHER_ORBBEC, "2bc5", "*"),
    (REALSENSE, "8086", "0[ab]??"),
)
LISTING, NODES = Path("/sys/bus/usb/devices"), Path("/dev/bus/usb")


@dataclass(frozen=True)
class UsbDevice:
    make: str
    vendor: str
    products: str  # a pattern, as udev takes it
    speed_mbit_s: float
    node: Path

    @property
    def is_accessible(self) -> bool:
        return os.access(self.node, os.R_OK | os.W_OK)

    @property
    def udev_rule(self) -> str:
        """Opens every part of this make to all users."""
        matches = f'ATTR{{idVendor}}=="{self.vendor}", ATTR{{idProduct}}=="{self.products}"'
        return f'SUBSYSTEM=="usb", {matches}, MODE="0666"'


def depth_camera_parts(listing: Path = LISTING, nodes: Path = NODES) -> list[UsbDevice] | None:
    """A Kinect shows as several devices. None on a system other than Linux."""
    if sys.platform != "linux":
        return None
    parts = []
    for vendor_file in sorted(listing.glob("*/idVendor")):
        with suppress(OSError, ValueError):  # unplugged as we read
            vendor, product, speed, bus, number = (
                vendor_file.with_name(name).read_text().strip()
                for name in ("idVendor", "idProduct", "speed", "busnum", "devnum")
            )
            node = nodes / f"{int(bus):03d}" / f"{int(number):03d}"
            parts += [
                UsbDevice(make, vendor, products, float(speed), node)
                for make, its_vendor, products in MAKES
                if vendor == its_vendor and fnmatch(product, products)
            ][:1]
    return parts
