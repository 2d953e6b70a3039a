"""Formulas with known counts, and options under which even they are shared out."""

import random

from loenda.formula.families import all_interval_series, random_ksat
from loenda.runtime.options import Options

AIS9, AIS9_MODELS = all_interval_series(9), 120  # OEIS A006967: graceful permutations
ENDLESS = random_ksat(random.Random(1), 400, 1000)


def eager(progress=None, timeout=300, **settings):
    """Options that call `progress(stats)` once workers are counting."""
    options = Options(switches={"effort": 1, "later_plans": 0}, timeout=timeout, **settings)
    if progress:
        options.progress = lambda *_: "workers" in options.stats and progress(options.stats)
    return options
