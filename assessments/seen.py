"""A decision names the results that its reviewer read, so that none is decided on unseen."""

from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assessments.models import Application, Run
from core.errors import ConflictError


def ids_of_results(latest: Sequence[Run]) -> list[int]:
    """A run that has not finished shows its reader nothing."""
    return [run.pk for run in latest if run.state == Run.State.DONE]


def require_seen(latest: Sequence[Run], seen: Collection[int]) -> None:
    """Raises ConflictError if a seen run is superseded, or a latest result was not seen."""
    if not set(ids_of_results(latest)) <= set(seen) <= {run.pk for run in latest}:
        raise ConflictError(
            _("The application has results that this decision does not name. Read them first:"),
            [f"{run} · {run.method_title}" for run in latest if run.pk not in seen],
        )


def named_results(application: Application, named: int | list[int] | None) -> list[int] | None:
    """The ids of the runs that a client names, in its order.

    A list is taken as it is. One id also stands for the other methods' runs that were started with
    it. Raises ValidationError if an id is not of this application.
    """
    if named is None:
        return None
    method_of = dict(application.runs.values_list("pk", "method"))
    ids = named if isinstance(named, list) else [named]
    if not method_of.keys() >= set(ids):
        message = _("This is not one of the application's latest assessments.")
        raise ValidationError({"assessment": message})
    if isinstance(named, list) or method_of[named] not in application.methods:
        return ids
    # An assessment starts its runs in the order of the methods.
    place = application.methods.index(method_of[named])
    for number, method in enumerate(application.methods):
        own = sorted(pk for pk in method_of if method_of[pk] == method)
        before, after = [pk for pk in own if pk < named], [pk for pk in own if pk > named]
        if number < place:
            ids += before[-1:]
        elif number > place:
            ids += after[:1] or before[-1:]
    return ids
