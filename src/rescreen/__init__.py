"""Scheduled, auditable major-accident screening of railways, roads and gas pipelines."""

from importlib.metadata import version

__version__ = version("rescreen")
FORMAT_VERSION = 1  # of a workspace's store and of its releases; tests/stored/ holds a workspace of each
