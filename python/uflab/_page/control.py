"""Every algorithm against the control: a row per instance, with the marks and their totals."""

from collections.abc import Iterator

from .._analysis.marks import SIGNS, Marks
from .._analysis.study import Study
from .._text import gap_text
from .folder import Folder
from .markup import Html, table, tag

FILE = "marks.csv"
MINUS = "\N{MINUS SIGN}"


def control_section(marks: Marks, study: Study, folder: Folder) -> Iterator[Html]:
    folder.save_csv(FILE, marks.table)
    arpe = study.all_arpe
    common = arpe.dropna().index
    # These headings are markup, so that they can't equal an algorithm's label as keys.
    columns: dict[str, list[str]] = {
        tag("span", "Instance"): [*arpe.index, tag("b", f"+/=/{MINUS}")],
        tag("span", marks.control, " (control)"): [*map(gap_text, arpe[marks.control]), ""],
    }
    for label in study.algorithms:
        if label == marks.control:
            continue
        own = marks.table[marks.table["algorithm"] == label].set_index("instance")["mark"]
        signs = own.map(SIGNS).reindex(arpe.index).fillna("").replace("-", MINUS)
        totals = "/".join(str((own.reindex(common) == mark).sum()) for mark in SIGNS)
        cells = (
            tag("span", gap_text(gap), " ", tag("b", sign, class_="mark"))
            for gap, sign in zip(arpe[label], signs)
        )
        columns[label] = [*cells, tag("b", totals)]
    yield table(columns, 1, FILE)
    notes = ["The figures are ARPE, in per cent.", *marks.notes]
    if len(common) < len(study.planned):
        notes.append(f"The totals are over the {len(common):,} of {len(study.planned):,} instances "
                     "on which every algorithm has runs.")
    yield tag("p", " ".join(notes), class_="method")
    yield tag("p", tag("a", FILE, href=FILE), class_="method")
