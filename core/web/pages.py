"""Small pieces that most views use."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, cast

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import F, Model, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from compute import InputError
from core.errors import ConflictError, lines_for_page
from core.organisations.tenant_scope import limit_choices
from core.web.paging import KeysFirst
from core.web.searching import AmongIds, HasText, has_trigram

PAGE_SIZE = 50
FormT = TypeVar("FormT", bound=forms.BaseForm)
ModelT = TypeVar("ModelT", bound=Model)


class FormSection(NamedTuple):
    title: str
    fields: list[forms.BoundField]
    folds: bool
    is_filled: bool


class Sections:
    """A form shown under headings: `sections` pairs each heading with its fields' names."""

    sections: Sequence[tuple[Any, Sequence[str]]] = ()

    folded_sections: Sequence[tuple[Any, Sequence[str]]] = ()

    def by_section(self: Any) -> Iterator[FormSection]:
        for number, (title, names) in enumerate((*self.sections, *self.folded_sections)):
            if fields := [self[name] for name in names if name in self.fields]:
                is_filled = any(field.errors or field.value() for field in fields)
                yield FormSection(title, fields, number >= len(self.sections), is_filled)


def bound(form_class: type[FormT], request: HttpRequest, **arguments: Any) -> FormT:
    if request.method == "POST":
        form = form_class(request.POST, request.FILES, **arguments)
    else:
        form = form_class(**arguments)
    limit_choices(form, request.user)
    return form


def visible(request: HttpRequest, model: type[ModelT], pk: int | None) -> ModelT:
    """Someone else's draft, or to an applicant a rival's record, is not found."""
    return get_object_or_404(cast(Any, model).visible_to(request.user), pk=pk)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[[], Any],
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """Show a form; once it is valid, act and go to what `act` returns. Refusals keep the input."""
    limit_choices(form, request.user)
    if form.is_valid():
        try:
            outcome = act()
            return outcome if isinstance(outcome, HttpResponse) else redirect(outcome)
        except ValidationError as error:
            add_errors(form, error)
        except InputError as error:
            form.add_error(None, ValidationError(lines_for_page(error, bool(request.FILES))))
        except ConflictError as error:
            form.add_error(None, ValidationError([str(error), *error.details]))
    return render(request, template, {"form": form, **context})


def add_errors(form: forms.BaseForm, error: ValidationError) -> None:
    """Errors of fields that the form does not show go to its top."""
    by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    for field, messages in by_field.items():
        form.add_error(field if field in form.fields else None, ValidationError(messages))


def page_of(request: HttpRequest, items: Any, size: int = PAGE_SIZE, key: str = "page") -> Any:
    """A page that knows the addresses of its neighbours. `key` tells two lists on a page apart."""
    pages = KeysFirst(items, size)
    if request.GET.get("q"):
        page: Any = pages.page_of_search(whole_number(request.GET.get(key)) or 1)
    else:
        page = pages.get_page(request.GET.get(key))

    def address(number: int) -> str:
        query = request.GET.copy()
        query[key] = str(number)
        return f"?{query.urlencode()}" + ("" if key == "page" else f"#{key}")

    page.previous_address = page.has_previous() and address(page.number - 1)
    page.next_address = page.has_next() and address(page.number + 1)
    return page


def matching(words: str, *fields: str, **named_records: Any) -> Q:
    """Every word is in one of the fields, or in the name of a record that a key refers to.

    `site=Site.objects` searches the sites once, where "site__name" would do so for each row.
    """
    condition = Q()
    # Short words go first: they need no change of case, so they turn a row away at less cost.
    for word in sorted(words.replace("\0", " ").split()[:8], key=has_trigram):
        options = [Q(HasText(F(field), word)) for field in fields]
        for key, records in named_records.items():
            options.append(Q(AmongIds(F(key), records.filter(HasText(F("name"), word)))))
        condition &= Q(*options, _connector=Q.OR)
    return condition


def whole_number(text: str | None) -> int | None:
    return int(text) if text and text.isascii() and text.isdecimal() and len(text) < 16 else None


def base_url(request: HttpRequest) -> str:
    """Where others reach this instance, for links that leave it."""
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def upload_bytes(upload: UploadedFile, most_bytes: int) -> bytes:
    """At most one byte past the limit, so that the reader can refuse it."""
    return upload.read(most_bytes + 1)
