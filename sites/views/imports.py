"""Tables: their upload, mapping, preview and import, and their download."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from compute import InputError
from core.accounts.permissions import Action, SignedInRequest, needs
from core.errors import problem_lines
from core.records.log import writing
from core.tables.table import as_uploads
from core.uploads import Upload, in_utf8
from core.web.downloads import table_download
from core.web.pages import add_errors, bound, form_page
from equipment.forms.encodings import is_encoding_unknown
from equipment.importing.cards import card_template
from equipment.importing.catalogue import card_table
from sites.actions.tables import FIELDS_OF_KIND, TableImport
from sites.exporting.site_file import export_site
from sites.exporting.table import site_table, site_template
from sites.forms import imports as import_forms
from sites.models import PendingImport, SavedMapping, Site
from sites.presenting.import_tables import shown_tables

_REMARKS_SHOWN, _RECORDS_SHOWN = 100, 12


@needs(Action.PLAN)
def upload(request: SignedInRequest, kind: str, next_page: str = "import-mapping") -> HttpResponse:
    if kind not in FIELDS_OF_KIND:
        raise Http404
    form = bound(import_forms.SourceForm, request)

    def keep() -> str:
        source = form.uploads() or form.cleaned_data["text"]
        if not is_encoding_unknown(as_uploads(source)):
            TableImport(kind, source).layout()
        with writing():
            pending = PendingImport.keep(request.user, kind, source)
        address = reverse(next_page, args=[pending.pk])
        return f"{address}?{request.GET.urlencode()}"

    return form_page(request, form, keep, "sites/import_upload.html", kind=kind, button=_("Next"))


@needs(Action.PLAN)
def mapping_page(
    request: SignedInRequest, pk: int, job_type: type[TableImport] = TableImport
) -> HttpResponse:
    pending = get_object_or_404(PendingImport, pk=pk, author=request.user)
    data = request.POST or request.GET
    source, encoding = pending.source, data.get("encoding")
    files = as_uploads(source)
    job = job_type(pending.kind, source, import_forms.posted_mapping(data))
    if (load := data.get("load", "")).isdecimal() and len(load) < 16:
        job = replace(job, mapping=get_object_or_404(SavedMapping, pk=load, kind=job.kind).mapping)
    if not encoding and is_encoding_unknown(files):
        return _ask_encoding(request, files, [])
    try:
        if encoding and not isinstance(source, str):
            job = replace(job, source=in_utf8(source, encoding))
        layout = job.layout()
    except InputError as error:
        if not encoding:
            raise
        return _ask_encoding(request, files, problem_lines(error))
    shown = data.copy()
    shown["load"] = ""
    form = import_forms.ImportChoices(shown, job.kind, layout["sites"], files)
    outcome: Mapping[str, Any] = {}
    if form.is_valid():
        given = form.cleaned_data
        job = replace(job, **form.choices())
        if given["save_as"] and request.POST:
            saved = {"mapping": layout["mapping"]}
            SavedMapping.objects.update_or_create(saved, kind=job.kind, name=given["save_as"])
        try:
            outcome = job.store(request.user) if "store" in request.POST else job.preview()
        except ValidationError as error:
            add_errors(form, error)
        except InputError as error:
            form.add_error(None, ValidationError(problem_lines(error)))
    if outcome.get("is_ready") and "store" in request.POST:
        pending.delete()
        messages.success(request, _("The table is imported."))
        return redirect(outcome["into"] or "cards")
    columns = import_forms.column_rows(job.kind, layout)
    context = {
        "form": form,
        "outcome": outcome,
        "columns": columns,
        "tables": shown_tables(outcome.get("tables", []), columns),
        "open_questions": layout["questions"],
        "remarks": [_cut(outcome.get(key, []), _REMARKS_SHOWN) for key in ("errors", "warnings")],
        "records": _cut(_records(outcome), _RECORDS_SHOWN),
    }
    return render(request, "sites/import_mapping.html", context)


def _ask_encoding(request: SignedInRequest, files: list[Upload], faults: list[str]) -> HttpResponse:
    context = {
        "title": _("Which encoding is the file in?"),
        "form": import_forms.EncodingForm(request.POST or None, files),
        "warnings": faults,
        "button": _("Next"),
    }
    return render(request, "form.html", context)


@needs(Action.READ)
def download_table(request: SignedInRequest, what: str, extension: str) -> HttpResponse:
    tables = {
        "cards": card_table,
        "cards-template": card_template,
        "assignments-template": site_template,
    }
    if what not in tables:
        raise Http404
    return table_download(*tables[what](), what, extension)


@needs(Action.READ)
def download_site_table(request: SignedInRequest, pk: int, extension: str) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    return table_download(*site_table(export_site(site)), site.name, extension)


def _cut(items: list[Any], most: int) -> dict[str, Any]:
    return {"shown": items[:most], "rest": max(0, len(items) - most)}


def _records(outcome: Mapping[str, Any]) -> list[Any]:
    document = outcome.get("document") or {}
    return outcome.get("cards") or [
        *document.get("transmitters", ()),
        *document.get("receivers", ()),
    ]
