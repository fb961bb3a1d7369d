"""How much the solver's steps matter: 100 random buildings, with the usual steps and with steps five times finer.

python benchmarks/pushover_steps.py
"""

import sys
from pathlib import Path

import numpy as np

from quakerank.frame import push
from quakerank.frame.analysis import analyse


def peaks_and_ends(cases):
    pushes = [analyse(*case).responses[0].push for case in cases]
    return np.array([(pushed.shear.max(), pushed.displacement[-1]) for pushed in pushes])


def main():
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
    from frame_models import random_building

    cases = [random_building(seed) for seed in range(100)]
    usual = peaks_and_ends(cases)
    for name in ("_INTERACTION_STEP", "_SOFTENING_STEP", "_SHED_ABOVE"):
        setattr(push, name, getattr(push, name) / 5)
    changes = np.abs(usual / peaks_and_ends(cases) - 1).T
    for name, change in zip(("peak base shear", "ultimate displacement"), changes, strict=True):
        print(f"{name}: median change {np.median(change):.1%}, largest {change.max():.1%}")


if __name__ == "__main__":
    main()
