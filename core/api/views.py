"""The base of every resource, and of those that are records of the register."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import mixins
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from core.accounts.permissions import Action
from core.api.idempotency import once
from core.errors import StaleRecordError
from core.organisations.tenant_scope import seen_by
from core.records.actions import delete_record, save_record
from core.records.log import writing


class Resource(GenericViewSet):
    reading, changing = Action.READ, Action.PLAN
    lookup_value_regex = "[0-9]{1,18}"
    ordering_fields = ["id"]
    request: Any

    def initial(self, request: Any, *arguments: Any, **named: Any) -> None:
        super().initial(request, *arguments, **named)
        key = request.headers.get("Idempotency-Key")
        if request.method == "POST" and key is not None and request.auth and hasattr(self, "post"):
            self.post: Any = once(self.post, key)

    def get_queryset(self) -> Any:
        records = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return records
        if visible_to := getattr(records.model, "visible_to", None):
            return records & visible_to(self.request.user)
        return seen_by(self.request.user, records)

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(queryset)

    def checked(self, serializer_class: Any, data: Any = None, **named: Any) -> dict[str, Any]:
        """The request's body, or other data, as a serializer reads it."""
        given = self.request.data if data is None else data
        serializer = serializer_class(data=given, context=self.get_serializer_context(), **named)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class Readable(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    pass


class Records(Readable):
    """Create, read, change and delete, through the same actions as the pages."""

    has_etags = True
    # The actions, each of which takes the user and the record.
    save: Any = staticmethod(save_record)
    remove: Any = staticmethod(delete_record)

    def version_of(self, record: Any) -> str:
        """What the ETag holds."""
        return str(record.revision)

    def retrieve(self, request: Any, pk: str) -> Response:
        return self.answer(self.get_object())

    def create(self, request: Any) -> Response:
        record = self.get_queryset().model(**self.checked(self.serializer_class))
        self.save(request.user, record)
        return self.created(record)

    def update(self, request: Any, pk: str, partial: bool = False) -> Response:
        with writing():
            record = self._matching_record()
            record.take(self.checked(self.serializer_class, partial=partial))
            self.save(request.user, record)
        return self.answer(record)

    def partial_update(self, request: Any, pk: str) -> Response:
        return self.update(request, pk, partial=True)

    def destroy(self, request: Any, pk: str) -> Response:
        with writing():
            self.remove(request.user, self._matching_record())
        return Response(status=204)

    def answer(self, record: Any, status: int = 200) -> Response:
        data = self.get_serializer(record).data
        return Response(data, status, headers={"ETag": f'"{self.version_of(record)}"'})

    def created(self, record: Any) -> Response:
        response = self.answer(record, 201)
        response["Location"] = self.request.build_absolute_uri(f"{record.pk}/")
        return response

    def _matching_record(self) -> Any:
        record = self.get_object()
        asked = [tag.strip() for tag in self.request.headers.get("If-Match", "*").split(",")]
        version = self.version_of(record)
        if not {"*", f'"{version}"', f'W/"{version}"'}.intersection(asked):
            raise StaleRecordError(_("The record has changed since that ETag. Read it again."))
        return record


def assign(record: Any, values: dict[str, Any]) -> Any:
    for name, value in values.items():
        setattr(record, name, value)
    return record
