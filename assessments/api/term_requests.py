from assessments.actions import own_assignments
from assessments.models import Ending, Renewal
from core.accounts.permissions import Action
from core.api.fields import ModelFields
from core.api.views import Records
from sites.api.register import IDS

_OF_A_REQUEST = [*IDS, "application", "assignment", "name"]
_REQUIRED = {"required": True}


class RenewalSerializer(ModelFields):
    class Meta:
        model = Renewal
        fields = [*_OF_A_REQUEST, "valid_until"]
        extra_kwargs = {"assignment": _REQUIRED, "valid_until": _REQUIRED}


class EndingSerializer(ModelFields):
    class Meta:
        model = Ending
        fields = [*_OF_A_REQUEST, "reason"]
        extra_kwargs = {"assignment": _REQUIRED}


class _TermRequests(Records):
    reading, changing = Action.FOLLOW, Action.APPLY
    filterset_fields = ["external_id", "application", "assignment"]
    save = staticmethod(own_assignments.save_term_request)
    remove = staticmethod(own_assignments.delete_term_request)


class Renewals(_TermRequests):
    """The new terms that applications ask for. A null `valid_until` asks for no term."""

    queryset = Renewal.objects.all()
    serializer_class = RenewalSerializer


class Endings(_TermRequests):
    """The assignments that applications give up."""

    queryset = Ending.objects.all()
    serializer_class = EndingSerializer
