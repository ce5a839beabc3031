"""A depth camera's noise, measured in its own images. Every gate on depth is a multiple of it."""

import numpy as np

from kinectgait.core.arrays import Floats

EDGES_M = 0.5 * 1.3 ** np.arange(13)  # bins of distance, up to 12 m
CENTRES_M = np.sqrt(EDGES_M[:-1] * EDGES_M[1:])
# A sensor that reports depth in coarse steps leaves the median at zero, and outlines spoil the top.
QUANTILE, QUANTILE_SD = 0.7, 1.036
MIN_SAMPLES = 40
MIN_SD_M = 0.002
MEMORY = 0.7


class DepthNoise:
    def __init__(self) -> None:
        self._measured_m = np.full(len(CENTRES_M), np.nan)
        self._sd_m = np.full(len(CENTRES_M), MIN_SD_M)

    def sd_m(self, depth_m: Floats) -> Floats:
        return np.asarray(np.interp(depth_m, CENTRES_M, self._sd_m), np.float32)

    def measure(self, depth_m: Floats) -> None:
        """Update from one image, so the camera may move: on a plane, 1 / depth has no second difference."""
        inverse = 1 / np.where(depth_m > 0, depth_m, np.nan)
        middle_m = depth_m[:, 1:-1]
        error_m = abs(np.diff(inverse, 2)) * middle_m**2 / np.sqrt(6)
        known = np.isfinite(error_m)
        error_m, bins = error_m[known], np.digitize(middle_m[known], EDGES_M) - 1
        for i, before_m in enumerate(self._measured_m):
            if len(own_m := error_m[bins == i]) >= MIN_SAMPLES:
                now_m = np.quantile(own_m, QUANTILE) / QUANTILE_SD
                self._measured_m[i] = now_m if np.isnan(before_m) else now_m + MEMORY * (before_m - now_m)
        if (known := np.isfinite(self._measured_m)).any():
            # No sensor is noisier nearby, so a bin full of clutter takes the noise of those beyond it.
            sd_m = np.minimum.accumulate(self._measured_m[known][::-1])[::-1]
            beyond = np.maximum(CENTRES_M / CENTRES_M[known][-1], 1) ** 2  # as for stereo, the worst kind
            self._sd_m = np.maximum(np.interp(CENTRES_M, CENTRES_M[known], sd_m) * beyond, MIN_SD_M)
