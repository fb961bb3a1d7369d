"""`retrofit` on a large inventory, against `screen` on the same rows in the same run.

    python benchmarks/retrofit.py --rows 1000000

Times are CPU seconds of all threads, from an inventory in memory to the result table.
"""

import argparse
import time
from collections.abc import Callable
from typing import Any

from inventory import synthetic_inventory

import quakerank


def timed(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    started = time.process_time()
    return function(*arguments, **keywords), time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--methods", nargs="+", default=["hassan_sozen", "ozcebe", "mvp", "yakut"])
    options = parser.parse_args()
    rows = synthetic_inventory(options.rows)
    floor = timed(quakerank.screen, rows)[1]
    print(f"screen, {options.rows:,} rows: {floor:.1f} s", flush=True)
    rates = {"wall_rate": 1500, "floor_rate": 150, "rebuild_rate": 1000}
    for method in options.methods:
        result, seconds = timed(quakerank.retrofit, rows, method=method, mmi=9, budget=1e4 * options.rows, **rates)
        totals, sized = result.totals, result["retrofit_cost"].count()
        print(
            f"retrofit by {method}: {seconds:.1f} s, {seconds / floor:.1f} times screen; {sized:,} sized, "
            f"{totals['buildings']:,} chosen, within {totals['bound'] / totals['benefit'] - 1:.0e} of the bound",
            flush=True,
        )


if __name__ == "__main__":
    main()
