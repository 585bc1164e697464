"""HTML from text. All text is escaped here, unless it is marked as `Html` already."""

from collections.abc import Iterable, Mapping
from html import escape

# Beyond this a page is slow to open.
MAX_TABLE_ROWS = 2000


class Html(str):
    """Markup that is safe to include as it is."""


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def void_tag(name: str, /, **attributes: str) -> Html:
    """An attribute may end in an underscore, as `class_` must."""
    pairs = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    return Html(f"<{name}{pairs}>")


def tag(name: str, /, *content: str, **attributes: str) -> Html:
    return Html(f"{void_tag(name, **attributes)}{joined(content)}</{name}>")


def bullets(sentences: Iterable[str], **attributes: str) -> Html:
    return tag("ul", *(tag("li", sentence) for sentence in sentences), **attributes)


def folded(summary: str, *content: str) -> Html:
    return tag("details", tag("summary", summary), *content)


def table(columns: Mapping[str, Iterable[str]], text_columns: int, complete_in: str) -> Html:
    """The first `text_columns` are set flush left. `complete_in` says where else to find it."""

    def row(kind: str, cells: Iterable[str]) -> Html:
        return tag("tr", *(
            tag(kind, cell, class_="text") if place < text_columns else tag(kind, cell)
            for place, cell in enumerate(cells)
        ))

    rows = list(zip(*columns.values()))
    body = tag("tbody", *(row("td", cells) for cells in rows[:MAX_TABLE_ROWS]))
    whole = tag("div", tag("table", tag("thead", row("th", columns)), body), class_="scroll")
    if len(rows) <= MAX_TABLE_ROWS:
        return whole
    rest = f"These are the first {MAX_TABLE_ROWS:,} of {len(rows):,} rows; {complete_in} has all."
    return joined([whole, tag("p", rest)])
