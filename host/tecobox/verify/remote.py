"""A pytest plugin for workers on other machines, which each have a clone of their own."""

from typing import Any


def pytest_xdist_setupnodes(config: Any) -> None:
    """Left alone, xdist would copy pytest's own packages into each clone."""
    config.pluginmanager.getplugin("dsession").nodemanager.roots = []
