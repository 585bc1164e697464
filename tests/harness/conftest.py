import importlib

import pytest

from command import ROOT, UFLAB


@pytest.fixture
def package(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "python")
    monkeypatch.setenv("UFLAB", str(UFLAB))
    return importlib.import_module("uflab")
