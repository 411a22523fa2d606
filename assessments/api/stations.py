from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.response import Response

from assessments.actions import stations as actions
from assessments.models import Application
from core.accounts.permissions import Action
from core.api.fields import Number, Reference, Strict, Text
from core.api.views import Records
from core.records.log import writing
from sites.actions.copying import station_like
from sites.actions.stages import end_assignments, radios_to_end
from sites.actions.stations import PartError, StationParts
from sites.api.stages import EndReason
from sites.api.stations import StationSerializer, error_at, parts_after
from sites.models import Station


class InApplication(Strict):
    application = Reference(
        queryset=Application.objects.all(),
        required=False,
        allow_null=True,
        help_text="Propose it in this application, and leave the site as it is.",
    )


class StationCopy(InApplication):
    name = Text(required=False, max_length=70)


class NewChannel(InApplication):
    transmit_mhz = Number(required=False)
    receive_mhz = Number(required=False, help_text="For a simplex station, `transmit_mhz`.")


class Stations(Records):
    """A station with its antennas and radios. With an `application` it is only proposed."""

    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = Station.with_proposed.prefetch_related(
        "assignment_set__antenna", "proposal_set__antenna"
    )
    serializer_class = StationSerializer
    filterset_fields = {
        **{name: ["exact"] for name in ("external_id", "site", "site__external_id", "mode")},
        **{name: ["exact", "icontains"] for name in ("name", "owner")},
        "organisation": ["exact"],
        "application": ["exact", "isnull"],
    }
    ordering_fields = ["id", "name", "owner"]
    remove = staticmethod(actions.delete_station)

    def version_of(self, record: Station) -> str:
        return record.version

    def create(self, request: Any) -> Response:
        with writing():
            given = self.checked(StationSerializer)
            actions.check_changeable(request.user, given.get("application"))
            return self.created(self._store(parts_after(Station(), given, request.user)))

    def update(self, request: Any, pk: str, partial: bool = False) -> Response:
        with writing():
            station = self._matching_record()
            actions.check_changeable(request.user, station.application)
            given = self.checked(StationSerializer, partial=partial)
            return self.answer(self._store(parts_after(station, given, request.user)))

    @extend_schema(request=StationCopy, responses={201: StationSerializer})
    @action(["post"], detail=True)
    def copy(self, request: Any, pk: str) -> Response:
        """The same equipment and frequencies. Its own antennas have no position yet."""
        with writing():
            original, given = self.get_object(), self.checked(StationCopy)
            application = actions.application_for(original, given.get("application"))
            parts = station_like(original, application)
            parts.station.name = given.get("name", parts.station.name)
            return self.answer(self._store(parts), 201)

    @extend_schema(request=NewChannel, responses={201: StationSerializer})
    @action(["post"], detail=True)
    def channels(self, request: Any, pk: str) -> Response:
        """One more channel, with the equipment of the first."""
        with writing():
            actions.add_channel(request.user, self._matching_record(), **self.checked(NewChannel))
            return self.answer(self.get_object(), 201)

    @extend_schema(request=EndReason, responses={204: None})
    @action(["post"], detail=True, changing=Action.PLAN)
    def end(self, request: Any, pk: str) -> Response:
        """End all its assignments today. It then leaves this list."""
        with writing():
            radios = radios_to_end(self._matching_record())
            end_assignments(request.user, radios, **self.checked(EndReason))
        return Response(status=204)

    def _store(self, parts: StationParts) -> Station:
        try:
            station = actions.save_station(self.request.user, parts)
        except PartError as error:
            raise error_at(parts, error) from None
        return self.get_queryset().get(pk=station.pk)
