"""CSV to ranked Parquet, as whole processes, against bare Polars doing the least that the job could take.

Run: python benchmarks/scale.py [--rows 1000000 10000000] [--repeats 3]     (Linux or macOS)
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BLOCK = 1_000_000
# Reads the input, sorts it, and writes a table as wide as the result. The compression is the product's.
FLOOR = """
import sys, polars as pl
table = pl.read_csv(sys.argv[1])
ratio = pl.col("column_area_x") / pl.col("total_floor_area")
added = [(ratio * (i + 1)).alias(f"result_{i}") for i in range(int(sys.argv[3]) - table.width)]
table.with_columns(added).sort("result_0").write_parquet(sys.argv[2], compression="snappy")
"""


def write_inventory(path: Path, rows: int) -> None:
    from inventory import synthetic_inventory

    with path.open("wb") as file:
        for start in range(0, rows, BLOCK):
            block = synthetic_inventory(min(BLOCK, rows - start), seed=start + 1, first_id=start)
            block.write_csv(file, include_header=start == 0)


def measure(*arguments: object) -> tuple[float, float]:
    """Seconds, and peak memory in GiB, of one Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)


def width_of(path: Path) -> int:
    import polars as pl

    names = pl.read_parquet_schema(path)
    assert {"hassan_sozen_score", "yakut_score", "ozcebe_score", "mvp_score"} <= set(names)
    return len(names)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--write", type=Path, help="only write the inventory, to this file")
    arguments = parser.parse_args()
    if arguments.write:
        write_inventory(arguments.write, arguments.rows[0])
        return
    first = None
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "inventory.csv"), Path(folder, "ranked.parquet")
        small = [measure("-m", "quakerank", "screen", "example:erzincan", "-o", result) for _ in range(3)]
        print(f"example:erzincan: {min(small)[0]:.2f} s")
        for rows in arguments.rows:
            # In a process of its own, or its memory would count towards the peak of each child.
            measure(__file__, "--write", source, "--rows", rows)
            runs = [measure("-m", "quakerank", "screen", source, "-o", result) for _ in range(arguments.repeats)]
            seconds, memory, width = min(run[0] for run in runs), max(run[1] for run in runs), width_of(result)
            floor = min(measure("-c", FLOOR, source, result, width)[0] for _ in range(arguments.repeats))
            first = first or seconds
            print(
                f"{rows:,} rows, {width} columns out: {seconds:.2f} s, {memory:.2f} GiB; floor {floor:.2f} s; "
                f"{seconds / floor:.2f} times the floor, {seconds / first:.1f} times the first size"
            )


if __name__ == "__main__":
    main()
