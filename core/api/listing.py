"""Filters, ordering and paging of lists."""

from typing import Any

import django_filters
from django import forms
from django.db import models
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from rest_framework.exceptions import ValidationError
from rest_framework.filters import OrderingFilter
from rest_framework.pagination import PageNumberPagination

from core.web.paging import KeysFirst

LARGEST_ID = 2**63 - 1


class IdFilter(django_filters.NumberFilter):
    """An id that matches nothing gives an empty list, and so reveals nothing."""

    field_class = forms.IntegerField

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, min_value=1, max_value=LARGEST_ID, **named)


class IdFilterSet(FilterSet):
    FILTER_DEFAULTS = {**FilterSet.FILTER_DEFAULTS, models.ForeignKey: {"filter_class": IdFilter}}


class Filters(DjangoFilterBackend):
    filterset_base = IdFilterSet


class Ordering(OrderingFilter):
    def get_ordering(self, request: Any, queryset: Any, view: Any) -> list[str]:
        """The id comes last, so that pages never overlap."""
        asked = [name for name in request.query_params.get("ordering", "").split(",") if name]
        if any(name.removeprefix("-") not in view.ordering_fields for name in asked):
            message = _("Choose one or more of: %(methods)s.")
            raise ValidationError(
                {"ordering": message % {"methods": ", ".join(view.ordering_fields)}}
            )
        return [*asked, "id"]


class Pages(PageNumberPagination):
    django_paginator_class = KeysFirst
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1_000
