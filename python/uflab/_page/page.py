"""Puts the page together."""

from __future__ import annotations

from pathlib import Path

from .._analysis.marks import mark_against
from .._analysis.rank_sum import rank_sum_tests
from .._analysis.study import Study
from .._figures.options import Options
from .._text import listed
from .control import control_section
from .findings import findings
from .folder import GENERATOR, Folder
from .gallery import figure_sections
from .markup import Html, bullets, joined, tag, void_tag
from .notes import notes
from .provenance import provenance_section
from .statistics import statistics_section
from .summary import summary_section


def write_page(study: Study, options: Options, path: Path) -> Path:
    """Writes index.html, the figures and the tables into a folder. Returns the page's path."""
    results, control = study.results, study.correction.control
    folder = Folder(path)
    folder.check_page()
    ranking = study.ranking()
    rank_sums = rank_sum_tests(study)
    marks = None if control is None else mark_against(control, study, rank_sums)
    figures = figure_sections(study, options, folder)

    cautions = list(notes(study, ranking, rank_sums))
    sections = {
        "Findings": joined([
            bullets(findings(study, ranking, rank_sums)),
            bullets(cautions, class_="notes") if cautions else "",
        ]),
        "Summary": summary_section(results),
        "Against the control": joined(control_section(marks, study, folder) if marks else []),
        **figures,
        "Statistics": joined(statistics_section(ranking, rank_sums, folder)),
        "Provenance": joined(provenance_section(results)),
    }
    title = listed(dict.fromkeys(results.jobs["name"]) or ["Results"])
    page = _document(title, {heading: body for heading, body in sections.items() if body})
    folder.page.write_text(page, encoding="utf-8")
    return folder.page


def _document(title: str, sections: dict[str, Html]) -> str:
    head = tag(
        "head",
        void_tag("meta", charset="utf-8"),
        Html(GENERATOR),
        void_tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{title} – uflab"),
        tag("style", Html(Path(__file__).with_name("style.css").read_text(encoding="utf-8"))),
    )
    anchors = {heading: heading.lower().replace(" ", "-") for heading in sections}
    links = (joined([tag("a", heading, href=f"#{anchors[heading]}"), " "]) for heading in sections)
    parts = (
        tag("section", tag("h2", heading), "\n", content, "\n", id=anchors[heading])
        for heading, content in sections.items()
    )
    body = tag("body", tag("h1", title), tag("nav", *links), *parts)
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"
