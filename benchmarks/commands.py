"""Time a ``citenet`` command in a process of its own. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryFile


def timed(home: Path, *arguments: object) -> tuple[float, float]:
    """Return the command's seconds and its peak memory in GB, with ``home`` as the cache."""
    command = [sys.executable, "-m", "citenet", *map(str, arguments)]
    environment = os.environ | {"CITENET_HOME": str(home)}
    with TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, env=environment, stdout=subprocess.DEVNULL, stderr=messages
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            raise SystemExit(messages.read().decode())
    return seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
