"""Code as a notebook would have run it."""

import linecache
import textwrap
import uuid


def run_cells(cells, namespace=None):
    """As IPython does: each cell's source is in `linecache`, under a name of its own."""
    namespace = {"__name__": "__main__"} if namespace is None else namespace
    for cell in map(textwrap.dedent, cells):
        file = f"/nowhere/{uuid.uuid4()}.py"
        linecache.cache[file] = len(cell), None, cell.splitlines(True), file
        exec(compile(cell, file, "exec"), namespace)
    return namespace
