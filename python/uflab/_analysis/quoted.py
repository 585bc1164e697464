"""Means that others have printed, as gaps that can be ranked with ours.

A printed figure stands for every number that rounds to it, so it must not win or lose by digits
that it doesn't have. It therefore takes the place of the best other figure that it may stand for.
Our own figures never move, so they keep their order among themselves.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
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
    """A quoted figure's gap, and the lowest and highest gaps that it may stand for."""

    gap: float
    low: float
    high: float


def with_quoted(study: Study, quoted: Sequence[QuotedMean]) -> pd.DataFrame:
    """The ARPE of the study's algorithms and of the quoted ones, with NaN where there is none."""
    labels = [*study.algorithms, *dict.fromkeys(figure.label for figure in quoted)]
    arpe = study.all_arpe.reindex(columns=labels)
    references = study.results.summary.groupby("instance")["reference"].first()
    spans = {figure: _span(figure, float(references[figure.instance]))
             for figure in quoted if figure.instance in arpe.index}
    # The most precise come first, so that a coarser figure can tie with them too.
    for figure, span in sorted(spans.items(), key=lambda item: _width(item[1])):
        others = arpe.loc[figure.instance]
        alike = others[others.between(span.low, span.high)]
        arpe.loc[figure.instance, figure.label] = min(alike, default=span.gap)
    return arpe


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
        return _Span(gap, gap, gap)

    def as_gap(number: Decimal) -> float:
        percent = number if figure.is_gap else 100 * (number - exact) / exact
        return round(float(percent), ARPE_DECIMALS)

    gap = 0 if is_reference else as_gap(printed)
    return _Span(gap, as_gap(low), max(as_gap(high), gap))
