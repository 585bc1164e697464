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
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as kibibytes:
        # A child of this process would count all of Python's memory as its own, so GNU time asks.
        timer = ["time", "--format=%M", f"--output={kibibytes.name}"]
        start = time.perf_counter()
        process = subprocess.run([*timer, *launcher, program, *map(str, arguments)],
                                 stdout=output, stderr=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            raise SystemExit(process.stderr)
        output.seek(0)
        return Cost(seconds, int(kibibytes.read()) * 1024 / 1e6, output.read())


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


def solve(*arguments: object, threads: int = 1,
          program: str = UFLAB) -> tuple[dict[str, Any], Cost]:
    cost = measure("solve", *arguments, "--threads", threads, "--format", "json", program=program)
    return json.loads(cost.output), cost
