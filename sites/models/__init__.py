from sites.models.assignments import Assignment
from sites.models.imports import InferredValues, PendingImport, SavedMapping
from sites.models.register import (
    LOCATION_COLUMNS,
    POSITION_COLUMNS,
    Antenna,
    FrequencyRange,
    Isolation,
    Site,
)
from sites.models.stations import Station
from sites.models.terms import Stage

__all__ = [
    "LOCATION_COLUMNS",
    "POSITION_COLUMNS",
    "Antenna",
    "Assignment",
    "FrequencyRange",
    "InferredValues",
    "Isolation",
    "PendingImport",
    "SavedMapping",
    "Site",
    "Stage",
    "Station",
]
