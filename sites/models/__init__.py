from sites.models.imports import InferredValues, PendingImport, SavedMapping
from sites.models.register import (
    LOCATION_COLUMNS,
    POSITION_COLUMNS,
    Antenna,
    Assignment,
    FrequencyRange,
    Isolation,
    Site,
)
from sites.models.stations import Station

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
    "Station",
]
