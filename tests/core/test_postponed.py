import subprocess
import sys

PROGRAM = """
import sys
import numpy, kinectgait.core.smoothing
kinectgait.core.smoothing.JointFilter(numpy.ones(1))
assert not {"scipy.stats", "matplotlib.pyplot"} & set(sys.modules)
import filterpy.stats
print(round(float(filterpy.stats.logpdf([0.0], [0.0], [[1.0]])), 4))
"""


def test_slow_modules_load_only_for_a_program_that_needs_them():
    assert subprocess.check_output([sys.executable, "-c", PROGRAM], text=True).strip() == "-0.9189"
