"""What the scripts of a site's page send: a typed or dragged value, and its undoing."""

from collections.abc import Callable
from typing import Any

from django.core import signing
from django.core.exceptions import ValidationError
from django.http import JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.permissions import Action, SignedInRequest, needs
from core.errors import BusyError, ConflictError
from sites.actions.values import Part, Replaced, restore_values, set_values
from sites.forms.values import ValuesForm
from sites.presenting.value_cells import spoken_value

Answer = dict[str, Any]


@needs(Action.PLAN)
@require_POST
def save_values(request: SignedInRequest, pk: int, model: type[Part]) -> JsonResponse:
    record: Any = get_object_or_404(model, pk=pk)
    form = ValuesForm(request.POST, record)

    def save() -> Answer:
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        record.revision = form.cleaned_data["seen_revision"]
        replaced, remark = set_values(request.user, record, form.values())
        if not replaced:
            return {"message": _("Nothing has changed.")}
        values = "; ".join(spoken_value(record, name) for name in form.names)
        said = _("Saved for %(records)s. %(values)s.") % {"records": record.name, "values": values}
        undo = {
            "address": reverse(f"{model._meta.model_name}-undo", args=[pk]),
            "replaced": signing.dumps(replaced, salt=_salt(request, model, pk)),
        }
        return {"message": f"{said} {remark}".strip(), "undo": undo}

    return _answer(save)


@needs(Action.PLAN)
@require_POST
def undo_values(request: SignedInRequest, pk: int, model: type[Part]) -> JsonResponse:
    def undo() -> Answer:
        try:
            rows = signing.loads(request.POST.get("replaced", ""), salt=_salt(request, model, pk))
        except signing.BadSignature:
            raise ValidationError(_("This change cannot be undone.")) from None
        restore_values(request.user, model, [Replaced(*row) for row in rows])
        return {"message": _("The change is undone.")}

    return _answer(undo)


def _salt(request: SignedInRequest, model: type[Part], pk: int) -> str:
    """The page keeps the replaced values, signed for this user and this record alone."""
    return f"undo:{request.user.pk}:{model._meta.model_name}:{pk}"


def _answer(act: Callable[[], Answer]) -> JsonResponse:
    try:
        return JsonResponse(act())
    except ValidationError as error:
        return JsonResponse({"message": " ".join(error.messages)}, status=400)
    except ConflictError as error:
        return JsonResponse({"message": str(error)}, status=409)
    except BusyError as error:
        return JsonResponse({"message": str(error)}, status=503)
