"""Assignments from tables and registry extracts to a site file."""

from sites.importing.assuming import DEFAULT_ISOLATION_DB
from sites.importing.fields import ASSIGNMENT_FIELDS
from sites.importing.merging import merge
from sites.importing.steps import convert, read

__all__ = [
    "ASSIGNMENT_FIELDS",
    "DEFAULT_ISOLATION_DB",
    "convert",
    "merge",
    "read",
]
