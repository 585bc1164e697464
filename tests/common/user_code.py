"""What the tests of external algorithms share."""

import textwrap
from pathlib import Path

from command import SMALL, config, outcomes, table, uflab

ONE = SMALL[:1]

# Site 0 can't serve customer 1, and only site 2 can serve customer 2.
GAPS = "3 3\n0 1.5\n0 2.25\n0 4\n1\n1 7 9\n1\ninf 2 8\n1\ninf inf 3\n"


def write(path, text):
    file = Path(path)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(textwrap.dedent(text).lstrip("\n"))
    if file.read_text().startswith("#!"):
        file.chmod(0o755)


def trial(*algorithms, status=0, threads=1, ranks=0, env=None, instances=ONE, **top):
    """Runs a fresh experiment, and returns what it printed."""
    return uflab("run", config(*algorithms, instances=instances, **top), "--overwrite", "--threads",
                 threads, status=status, ranks=ranks, env=env).stderr


def runs_by_label():
    """The last run of each algorithm, with its times."""
    runs, labels = table("runs"), table("algorithms")["label"]
    rows = [dict(zip(runs, values)) for values in zip(*runs.values())]
    return {labels[row["algorithm"]]: row for row in rows}


def only_outcome():
    (outcome,) = outcomes().values()
    return outcome
