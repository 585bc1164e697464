"""How results show themselves, in a notebook and at Python's prompt."""

from ._page.markup import table, tag
from ._page.summary import summary_cells
from ._results import Results
from ._text import counted

MOST_ROWS = 60
MOST_CAUTIONS = 5
_TEXT_COLUMNS = 2


def as_text(results: Results) -> str:
    columns = [[title, *cells] for title, cells in summary_cells(results, MOST_ROWS, False).items()]
    for place, cells in enumerate(columns):
        align, width = str.ljust if place < _TEXT_COLUMNS else str.rjust, max(map(len, cells))
        cells[:] = [align(cell, width) for cell in cells]
    return "\n".join(["  ".join(row) for row in zip(*columns)] + ["", *_notes(results)])


def as_html(results: Results) -> str:
    cells = summary_cells(results, MOST_ROWS, True)
    notes = [tag("p", note) for note in _notes(results)]
    # Jupyter would set what lies between two dollar signs of a label as mathematics.
    return str(tag("div", table(cells, _TEXT_COLUMNS, "`summary`"), *notes,
                   class_="tex2jax_ignore mathjax_ignore"))


def _notes(results: Results) -> list[str]:
    sizes = (f"{counted(len(results.runs), 'run')} of "
             f"{counted(len(results.algorithms), 'algorithm')} on "
             f"{counted(len(results.instances), 'instance')}.")
    if len(results.summary) > MOST_ROWS:
        sizes += f" These are the first {MOST_ROWS} of the summary's {len(results.summary):,} rows."
    if (results.summary["reference_kind"] == "best-found").any():
        sizes += " Without a reference value, gaps and hits are to the best found in these runs."
    cautions = results._cautions[:MOST_CAUTIONS]
    if more := len(results._cautions) - len(cautions):
        cautions.append(f"`uflab report` has {counted(more, 'more note')}.")
    return [sizes, *cautions]
