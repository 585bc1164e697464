"""The command `uflab` that pip installs, which starts the program inside this package."""

import os
import signal
import sys


def main() -> None:
    # Figures and Python algorithms then use the environment that uflab was installed into.
    os.environ.setdefault("UFLAB_PYTHON", sys.executable)
    # Python ignores these signals, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(os.path.join(os.path.dirname(__file__), "_installation/bin/uflab"), sys.argv)
