"""Answers that a browser saves as a file."""

import json
from collections.abc import Iterable
from typing import Any

from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from compute.results.wording.spreadsheet import csv_chunks
from core.tables.workbook import xlsx_bytes

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(content: bytes | Iterable[str], name: str, extension: str, media_type: str) -> Any:
    response = (
        HttpResponse(content, content_type=media_type)
        if isinstance(content, bytes)
        else StreamingHttpResponse(content, content_type=media_type)
    )
    file_name = f"{slugify(name, allow_unicode=True)[:80] or 'emcsite'}.{extension}"
    response["Content-Disposition"] = content_disposition_header(True, file_name) or ""
    return response


def csv_download(chunks: Iterable[str], name: str) -> Any:
    """With a byte-order mark, without which spreadsheets misread UTF-8."""
    marked = (chunk if index else "\ufeff" + chunk for index, chunk in enumerate(chunks))
    return download(marked, name, "csv", CSV)


def xlsx_download(sheets: dict[str, Any], name: str) -> Any:
    return download(xlsx_bytes(sheets), name, "xlsx", XLSX)


def table_download(header: list[str], rows: Iterable[Any], name: str, extension: str) -> Any:
    if extension == "xlsx":
        return xlsx_download({"Table": [header, *rows]}, name)
    if extension != "csv":
        raise Http404
    return csv_download(csv_chunks(header, rows), name)


def json_download(document: object, name: str) -> Any:
    text = json.dumps(document, ensure_ascii=False, indent=1)
    return download(text.encode(), name, "json", "application/json")
