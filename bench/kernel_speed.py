"""The share of the core's peak multiply-add rate that the two hottest kernels reach. It needs a C compiler."""

import subprocess
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from overbreak._core.common import instruction_sets
from timing import Row

# As in csrc/meson.build.
COMMON = "-O3 -std=c11 -ffp-contract=fast -fno-math-errno -fno-trapping-math -DOB_PATH=bench"
FLAGS = {
    "avx512": "-mavx512f -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512",
    "avx2": "-mavx2 -mfma",
    "baseline": "",
}


def kernel_rates(options: Namespace) -> Iterator[Row]:
    for path in instruction_sets():
        with tempfile.TemporaryDirectory() as folder:
            program, source = Path(folder, "rates"), Path(__file__).with_name("kernel_rates.c")
            subprocess.run(["cc", *COMMON.split(), *FLAGS[path].split(), source, "-o", program, "-lm"], check=True)
            peak, *rates = map(float, subprocess.check_output([program]).split())
        for name, rate in zip(("series convolution", "multipole evaluation"), rates, strict=True):
            yield Row(
                f"{name}, {path}",
                f"{rate:.1f} a ns",
                "peak multiply-adds",
                f"{peak:.1f} a ns",
                f"{100 * rate / peak:.0f} %",
            )
