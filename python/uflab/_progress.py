"""One line that shows how far an experiment is, in a notebook or on a terminal."""

from __future__ import annotations

import shutil
import sys
from html import escape
from pathlib import Path
from typing import Any

from ._text import counted


def read_fields(file: Path) -> dict[str, str]:
    """The KEY=VALUE lines that the program writes for scripts. A pipe is someone else's to read."""
    text = file.read_text(errors="surrogateescape") if file.is_file() else ""
    # The path is last, because it may hold line breaks.
    lines, has_output, output = text.partition("\noutput=")
    fields = dict(line.partition("=")[::2] for line in lines.splitlines())
    return fields | ({"output": output.removesuffix("\n")} if has_output else {})


class ProgressLine:
    """It shows what the program writes to `file`, and nothing if the output is piped."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._shown: dict[str, str] = {}
        self._ipython: Any = sys.modules.get("IPython")
        self._in_notebook = bool(self._ipython) and hasattr(self._ipython.get_ipython(), "kernel")
        self._display: Any = None

    def refresh(self) -> None:
        fields = read_fields(self.file)
        if fields != self._shown:
            self._show(fields)

    def end(self, status: dict[str, str]) -> None:
        """A terminal's line is erased. A notebook's stays, and says what was done."""
        if not self._in_notebook:
            if self._shown:
                self._show({"text": ""})
        elif status.get("finished", "0") != "0" or self._shown:
            left = f", with {int(status['left']):,} left" if status.get("left", "0") != "0" else ""
            self._show({"text": f"Finished {counted(int(status.get('finished', 0)), 'run')}{left}"})

    def _show(self, fields: dict[str, str]) -> None:
        self._shown, text = fields, fields.get("text", "")
        if self._in_notebook:
            bar = ('<progress value="{done}" max="{total}"></progress> '.format_map(fields)
                   if "total" in fields else "")
            forms = {"text/plain": text, "text/html": bar + escape(text)}
            if self._display is None:
                self._display = self._ipython.display.display(forms, raw=True, display_id=True)
            else:
                self._display.update(forms, raw=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            # A line that wraps can't be rewritten.
            width = shutil.get_terminal_size().columns - 1
            print(f"\r\033[K{text[:width]}", end="", file=sys.stderr, flush=True)
