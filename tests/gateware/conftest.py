"""Gives the long benches more time before they count as hung."""

import pytest


@pytest.fixture(autouse=True)
def patience(request, monkeypatch):
    if request.node.get_closest_marker("slow"):
        monkeypatch.setenv("TECOBOX_BENCH_CLOCKS", "100000000")
