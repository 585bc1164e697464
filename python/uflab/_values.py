"""Python's values as those that a configuration can hold."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError


def plain_value(value: object, key: str) -> Any:
    """Returns it made of bool, int, float, str, list and dict. An error calls it `key`."""
    if isinstance(value, (np.generic, np.ndarray)):
        value = _from_numpy(value)
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, int):
        if not -2**63 <= value < 2**63:
            raise InputError(f"{key} is a whole number that doesn't fit in 64 bits")
        return int(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            raise InputError(f"{key} is {value}, but must be a finite number")
        return float(value)
    if isinstance(value, str):
        return _text(value, key)
    if isinstance(value, (list, tuple, range)):
        return [plain_value(item, f"{key}[{place}]") for place, item in enumerate(value)]
    if isinstance(value, Mapping):
        return {plain_key(name, key): plain_value(item, f"{key}[{name!r}]")
                for name, item in value.items()}
    kind = "None" if value is None else f"of the type {type(value).__name__}"
    advice = (". To give an algorithm a function, use functools.partial" if callable(value) else "")
    raise InputError(f"{key} is {kind}, but must be a number, a text, a path, True or False, or a "
                     f"list or dictionary of those{advice}")


def plain_key(name: object, owner: str) -> str:
    if not isinstance(name, str):
        raise InputError(f"{owner} has the key {name!r}, but its keys must be texts")
    return _text(name, f"a key of {owner}")


def _from_numpy(value: Any) -> object:
    # A float32 of 0.1 is meant as 0.1, and not as 0.10000000149.
    if value.dtype.kind == "f":
        value = np.asarray(value).astype(str).astype(float)
    return value.tolist()


def _text(value: str, key: str) -> str:
    try:
        return value.encode().decode()
    except UnicodeEncodeError:
        raise InputError(f"{key} is {value!r}, which isn't valid Unicode") from None
