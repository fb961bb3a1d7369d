"""How fast the app answers a sort, a filter or a turn of the page: python benchmarks/app.py [ROWS]

It starts `quakerank serve`, opens a seeded inventory in headless Chromium, and times each action inside the page, from
the event to the frame that shows its rows. A filter also waits for the plot and the map. The floor is bare Polars
sorting the same table in this run. Exits 1 if any action takes longer than half a second.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl
import psutil
from inventory import synthetic_inventory
from playwright.sync_api import Page, expect, sync_playwright

LIMIT_SECONDS = 0.5
REPEATS = 6
# Each is a selector, the texts typed into it in turn (none: a click), and what must be drawn again.
ROWS, CHARTS = ["#ranking tbody"], ["#ranking tbody", "#plot", "#map"]
ACTIONS = {
    "sort by a score": ("#sort-yakut_score", [], ROWS),
    "sort by id": ("#sort-id", [], ROWS),
    "next page": ("#page-next", [], ROWS),
    "filter by risk": ("#risk-high", [], CHARTS),
    "filter by storeys": ("#storeys-from", ["3", ""], CHARTS),
    "search": ("#search", ["B12", ""], CHARTS),
}
_TIMER = """async ([selector, text, drawn]) => {
  const redrawn = drawn.map((each) => new Promise((done) => {
    const observer = new MutationObserver(() => (observer.disconnect(), done()));
    observer.observe(document.querySelector(each), { childList: true, attributeFilter: ["data-matching"] });
  }));
  const [control, start] = [document.querySelector(selector), performance.now()];
  if (text === null) control.click();
  else Object.assign(control, { value: text }).dispatchEvent(new Event("input"));
  await Promise.all(redrawn);
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return (performance.now() - start) / 1000;
}"""


def cpu_seconds() -> float:
    """Of the server and the browser together. On a busy machine it says more than the clock does."""
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def timed(page: Page, selector: str, texts: list[str], drawn: list[str]) -> tuple[list[float], float]:
    """Each repeat's time, and the mean CPU time."""
    before = cpu_seconds()
    times = [page.evaluate(_TIMER, [selector, texts[turn % 2] if texts else None, drawn]) for turn in range(REPEATS)]
    return times, (cpu_seconds() - before) / REPEATS


def floor_of(table: pl.DataFrame) -> float:
    def once() -> float:
        start = time.perf_counter()
        table.sort("total_floor_area")
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(REPEATS))


def measure(page: Page, path: Path, floor: float) -> float:
    """Prints each action's figures, and returns the slowest time of all."""
    page.wait_for_selector("#inventory-button")
    start = time.perf_counter()
    page.set_input_files("#inventory", path)
    page.click("#rank")
    expect(page.locator("#map")).to_have_attribute("data-matching", re.compile(r"\d"), timeout=600_000)
    print(f"From choosing the file to the drawn ranking: {time.perf_counter() - start:.1f} s")
    print(f"{'action':<20}{'median':>9}{'slowest':>10}{'CPU':>10}{'× floor':>9}")
    slowest = 0.0
    for name, action in ACTIONS.items():
        times, cpu = timed(page, *action)
        median, slowest = statistics.median(times), max(slowest, *times)
        print(
            f"{name:<20}{1000 * median:>6.0f} ms{1000 * max(times):>7.0f} ms{1000 * cpu:>7.0f} ms{median / floor:>9.1f}"
        )
    page.locator("#ranking .building").first.click()
    page.wait_for_selector("#verdict")
    what_if, cpu = timed(page, "#value-wall_area_x", ["1", "2"], [".verdict"])
    print(f"What-if, keystroke to verdict: {1000 * statistics.median(what_if):.0f} ms (CPU {1000 * cpu:.0f} ms)")
    return slowest


def main(rows: int) -> int:
    table = synthetic_inventory(rows, coordinates=True)
    floor = floor_of(table)
    print(f"{rows:,} buildings. Floor, one sort in bare Polars: {1000 * floor:.0f} ms")
    command = [sys.executable, "-m", "quakerank", "serve", "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            table.write_csv(path := Path(folder) / "inventory.csv")
            flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(600_000)
            page.goto(server.stdout.readline().split()[-1])
            slowest = measure(page, path, floor)
            print(f"The server holds {psutil.Process(server.pid).memory_info().rss / 2**20:.0f} MiB")
        finally:
            server.terminate()
    print(f"Slowest sort, filter or page: {slowest:.2f} s (limit {LIMIT_SECONDS} s)")
    return int(slowest > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000))
