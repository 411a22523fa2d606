"""The field estimate of a receiver that another method studies."""

from weakref import WeakKeyDictionary

from compute.methods.field.study import FieldOptions, FieldStudy
from compute.methods.study import Study

# A study that is kept through a change to its site keeps its field estimate too.
_FIELD_STUDIES: WeakKeyDictionary[Study, FieldStudy] = WeakKeyDictionary()


def field_study_for(study: Study) -> FieldStudy:
    """The one field study behind this study's second opinion and further checks.

    Beside another method it has the field estimate's own options, and so its own coupling.
    """
    if isinstance(study, FieldStudy):
        return study
    if study not in _FIELD_STUDIES:
        _FIELD_STUDIES[study] = FieldStudy(study.scene, study.receiver, FieldOptions())
    return _FIELD_STUDIES[study]
