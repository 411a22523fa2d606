from core.accounts.permissions import Action
from core.api.fields import ModelFields
from core.api.views import Records
from core.organisations import actions
from core.organisations.models import Organisation


class OrganisationSerializer(ModelFields):
    class Meta:
        model = Organisation
        fields = ["id", "external_id", "revision", "name"]


class Organisations(Records):
    """An applicant sees only its own."""

    reading, changing = Action.FOLLOW, Action.ADMINISTER
    queryset = Organisation.objects.all()
    serializer_class = OrganisationSerializer
    filterset_fields = ["external_id", "name"]
    ordering_fields = ["id", "name"]
    save = staticmethod(actions.save_organisation)
    remove = staticmethod(actions.delete_organisation)
