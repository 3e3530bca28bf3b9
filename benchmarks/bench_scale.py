"""A cold ``citenet run`` on made-up fields, from the size of HEP-Th to a million papers."""

import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from commands import timed
from large_field import write_field

#: Papers, authors and citations to draw. Some authors never publish, and some citations repeat.
SIZES = {
    "1x": (29_555, 9_500, 365_000),
    "10x": (295_550, 95_000, 3_650_000),
    "million": (1_000_000, 620_000, 15_100_000),
}


def measure() -> dict[str, float]:
    """Return each size's counts, time and memory, and their ratios to the smallest."""
    figures = {}
    for label, size in SIZES.items():
        with TemporaryDirectory() as name:
            work = Path(name)
            with ProcessPoolExecutor(1) as pool:  # a child inherits its parent's peak memory
                pool.submit(write_field, work / "field.csv", *size).result()
            seconds, memory = timed(work / "home", "run", work / "field.csv", "--out", work / "run")
            counts = json.loads((work / "run" / "run.json").read_bytes())["health"]["counts"]
            figures |= {f"{label}: {what}": counts[what] for what in ("authors", "citations")}
            figures |= {f"{label}: s": seconds, f"{label}: GB": memory}
            figures[f"{label}: time / 1x"] = seconds / figures["1x: s"]
            figures[f"{label}: memory / 1x"] = memory / figures["1x: GB"]
            figures[f"{label}: report.html, MB"] = (work / "run/report.html").stat().st_size / 1e6
    return figures
