"""Means that others have printed, as gaps that can be ranked with ours.

A printed figure stands for every number that rounds to it, so it must not win or lose by digits
that it doesn't have. It therefore takes the place of the nearest other figure that it may stand
for, and so never passes one. Our own figures never move, so they keep their order among themselves.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

import pandas as pd

from .ranking import ARPE_DECIMALS
from .study import Study


class QuotedMean(NamedTuple):
    """`text` is a mean cost or, if `is_gap`, a mean gap in per cent, exactly as it was printed."""

    label: str
    instance: str
    text: str
    is_gap: bool


class _Span(NamedTuple):
    """A quoted figure as gaps: what it counts as, what was printed, and what it may stand for."""

    gap: float
    printed: float
    low: float
    high: float

    def among(self, others: Iterable[float]) -> float:
        alike = sorted(other for other in others if self.low <= other <= self.high)
        return min(alike, key=lambda other: abs(other - self.printed), default=self.gap)


class WithQuoted:
    """The study's algorithms and the quoted ones, under `labels`."""

    def __init__(self, study: Study, quoted: Sequence[QuotedMean]) -> None:
        self.labels = [*study.algorithms, *dict.fromkeys(figure.label for figure in quoted)]
        self._measured = study.all_arpe
        references = study.results.summary.groupby("instance")["reference"].first()
        spans = {figure: _span(figure, float(references[figure.instance]))
                 for figure in quoted if figure.instance in self._measured.index}
        # The most precise come first, so that a coarser figure can tie with them too.
        self._spans = sorted(spans.items(), key=lambda item: _width(item[1]))

    def arpe(self, labels: list[str]) -> pd.DataFrame:
        """The ARPE of these algorithms, compared among themselves alone. NaN if there is none."""
        rows = self._measured.reindex(columns=labels).to_dict("index")
        for figure, span in self._spans:
            if figure.label in labels:
                row = rows[figure.instance]
                row[figure.label] = span.among(row.values())
        return pd.DataFrame(rows.values(), index=self._measured.index, columns=labels, dtype=float)


def _width(span: _Span) -> float:
    return span.high - span.low if span.high > span.low else 0


def _span(figure: QuotedMean, reference: float) -> _Span:
    printed = Decimal(figure.text)
    last_digit = Decimal(1).scaleb(int(printed.as_tuple().exponent))
    low, high = printed - last_digit / 2, printed + last_digit / 2
    # Papers also cut an optimum off, as in 1034976.97 for 1034976.975.
    exact = Decimal(0 if figure.is_gap else repr(reference))
    is_reference = exact.is_finite() and low <= exact < printed + last_digit
    if not figure.is_gap and not reference > 0:
        # As for our own runs, every cost above a reference of 0 has an infinite gap.
        gap = 0 if is_reference else math.inf
        return _Span(gap, gap, gap, gap)

    def as_gap(number: Decimal) -> float:
        percent = number if figure.is_gap else 100 * (number - exact) / exact
        return round(float(percent), ARPE_DECIMALS)

    gap = 0 if is_reference else as_gap(printed)
    return _Span(gap, as_gap(printed), as_gap(low), max(as_gap(high), gap))
