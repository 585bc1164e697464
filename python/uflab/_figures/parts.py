"""Spreads the instances over figures, and names their files."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .layout import MAX_INSTANCES_DRAWN
from .options import Options

MAX_NAME_LENGTH = 60


class Part(NamedTuple):
    """`name` is the stem of a figure's files, and `members` is what it shows."""

    name: str
    title: str
    members: list[str]


def in_parts(members: Iterable[str], size: int, name: str, title: str) -> Iterator[Part]:
    """The figures that it takes to show them all, `size` at a time."""
    drawn = list(members)[:MAX_INSTANCES_DRAWN]
    parts = [drawn[start:start + size] for start in range(0, len(drawn), size)]
    for number, part in enumerate(parts, start=1):
        if len(parts) == 1:
            yield Part(name, title, part)
        else:
            yield Part(f"{name}-{number}", f"{title} ({number} of {len(parts)})", part)


def by_instance(
    instances: Iterable[str], size: int, name: str, title: str, options: Options
) -> Iterator[Part]:
    if options.separate:
        for instance, safe in list(file_names(instances).items())[:MAX_INSTANCES_DRAWN]:
            yield Part(f"{name}--{safe}", f"{title}: {instance}", [instance])
    else:
        yield from in_parts(instances, size if options.in_parts else MAX_INSTANCES_DRAWN, name,
                            title)


def file_names(texts: Iterable[str]) -> dict[str, str]:
    """A piece of a file name for each text. None has "--", and no two differ only in case.

    A plain text stays as it is. Any other gets a + and a hash after what can be kept of it.
    """
    names = {text: "-".join(re.findall(r"\w+(?:\.\w+)*", text, re.ASCII))[:MAX_NAME_LENGTH]
             for text in texts}
    spellings = Counter(text.lower() for text in names)
    for text, name in names.items():
        if not text or name != text or spellings[text.lower()] > 1:
            names[text] = f"{name}+{hashlib.sha256(text.encode()).hexdigest()[:10]}"
    return names
