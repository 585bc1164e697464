"""An experiment with any build of uflab, for the scripts that need its runs."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import write_config

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))

import uflab  # noqa: E402


def results_of(program: str, algorithms: list[dict[str, Any]], **settings: object) -> uflab.Results:
    """Runs an experiment with these top-level settings on one thread."""
    with tempfile.TemporaryDirectory() as folder:
        config, output = Path(folder, "bench.toml"), Path(folder, "bench.h5")
        write_config(config, algorithms, **settings)
        subprocess.run([program, "run", config, "-o", output, "--threads", "1"], check=True,
                       stdout=subprocess.DEVNULL)
        return uflab.load(output)
