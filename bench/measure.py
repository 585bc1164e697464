"""What the benchmark scripts share. They run from the project's folder, after a build."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

UFLAB = os.environ.get("UFLAB", "build/uflab")


@dataclass
class Cost:
    seconds: float
    megabytes: float
    """The most memory that any one of the processes held."""
    output: str


def measure(*arguments: object, ranks: int = 0, program: str = UFLAB) -> Cost:
    launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks else []
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([*launcher, program, *map(str, arguments)],
                                   stdout=output, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        output.seek(0)
        log.seek(0)
        if status != 0:
            raise SystemExit(log.read())
        return Cost(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())


def write_config(path: Path, algorithms: list[dict[str, Any]], **top: Any) -> Path:
    """JSON's numbers, texts and lists are TOML's too."""
    path.write_text("[[algorithm]]\n".join(
        "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for table in [top, *algorithms]))
    return path


def run(config: object, output: Path, *options: object, ranks: int = 0) -> Cost:
    """A fresh experiment, with one thread a rank."""
    return measure("run", config, "-o", output, "--overwrite", "--threads", 1, *options,
                   ranks=ranks)


def solve(instance: str, *options: object) -> tuple[dict[str, Any], Cost]:
    cost = measure("solve", instance, "--threads", 1, "--format", "json", *options)
    return json.loads(cost.output), cost
