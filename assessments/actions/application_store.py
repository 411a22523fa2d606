"""The register as an application sees it: the site's records, and those that it proposes."""

from typing import Any

from assessments.actions import applications
from assessments.models import Application, Proposal
from assessments.models.proposals import same_radio_as
from compute.sitefile.document import RADIO_LISTS, ListName, RecordEntry
from compute.sitefile.edits import AddRecord, Edit, RecordId, RemoveRecord
from core.accounts.models import User
from sites.actions.editing import RegisterStore
from sites.exporting.site_file import export_equipment


class ApplicationStore(RegisterStore):
    """An edit goes to whichever holds the record. A new radio becomes a proposal."""

    def __init__(self, user: User, application: Application) -> None:
        super().__init__(user, application.site)
        self.application = application

    def is_own(self, edit: Edit) -> bool:
        """Whether the edit touches only what the application proposes, and so need not wait."""
        if edit.list_name in RADIO_LISTS and isinstance(edit, AddRecord):
            has_source = not edit.copy_of or self.record(edit.list_name, edit.copy_of)
            antenna = edit.values.get("antenna")
            return bool(has_source and (antenna is None or self.record("antennas", antenna)))
        # Another antenna may be one that is itself still waiting.
        return "antenna" not in edit.values and bool(self._proposed(edit.list_name, edit.id))

    def entries(self, list_name: ListName) -> list[RecordEntry]:
        [document] = export_equipment([self.site], self.application.proposals.all())
        return document.get(list_name, [])

    def record(self, list_name: ListName, record_id: RecordId) -> Any:
        return self._proposed(list_name, record_id) or super().record(list_name, record_id)

    def new_record(self, edit: AddRecord) -> Any:
        record = super().new_record(edit)
        if edit.list_name not in RADIO_LISTS:
            return record
        return same_radio_as(Proposal, record, application=self.application)

    def save(self, record: Any) -> None:
        if isinstance(record, Proposal):
            applications.save_proposal(self.user, record)
        elif getattr(record, "application_id", None):
            with applications.editing(self.user, self.application):
                super().save(record)
        else:
            super().save(record)

    def remove(self, edit: RemoveRecord) -> None:
        with applications.editing(self.user, self.application):
            super().remove(edit)

    def _proposed(self, list_name: ListName, record_id: RecordId) -> Any:
        if list_name == "antennas":
            return self.application.new_antennas.filter(name=record_id).first()
        if list_name not in RADIO_LISTS:
            return None
        kind = list_name.removesuffix("s")
        return self.application.proposals.filter(kind=kind, name=record_id).first()
