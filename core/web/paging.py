"""Pages of a long list, for the pages and the API alike."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

FEW_RECORDS = 1_000


class KeysFirst(Paginator):
    """Finds a page's ids, which an index can give, and only then reads the wide rows."""

    object_list: Any
    may_have_more = False

    @property
    def _sample_size(self) -> int:
        return FEW_RECORDS + self.per_page

    @cached_property
    def _all_ids(self) -> list[int] | None:
        """If they are few, so that a search for a rare word goes through the table only once."""
        ids = list(self.object_list.order_by().values_list("pk", flat=True)[: self._sample_size])
        return ids if len(ids) < self._sample_size else None

    @cached_property
    def count(self) -> int:
        if not isinstance(self.object_list, QuerySet):
            return len(self.object_list)
        if self._all_ids is not None:
            return len(self._all_ids)
        return self.object_list.order_by().values("pk").count()

    def page_of_search(self, number: int) -> Page:
        """Counts only some way ahead: to count all that a common word finds takes too long."""
        if not isinstance(self.object_list, QuerySet) or self._all_ids is not None:
            return self.get_page(number)
        start = (number - 1) * self.per_page
        ids = self._in_one_order().values_list("pk", flat=True)
        if number == 1:
            ids, ahead = list(ids[: self.per_page]), self._sample_size
        else:
            ids = list(ids[start : start + self._sample_size])
            ahead = len(ids)
        if not ids:
            return self.get_page(number)
        self.count, self.may_have_more = start + ahead, ahead == self._sample_size
        return Page(list(self._with_ids(ids[: self.per_page])), number, self)

    def page(self, number: int | str) -> Page:
        if not isinstance(self.object_list, QuerySet):
            return super().page(number)
        number = self.validate_number(number)
        start = (number - 1) * self.per_page
        stop = min(start + self.per_page, self.count)
        if self._all_ids is not None:
            return Page(list(self._with_ids(self._all_ids)[start:stop]), number, self)
        ids = self._in_one_order().values_list("pk", flat=True)
        if start > self.count - stop:
            ids, start, stop = ids.reverse(), self.count - stop, self.count - start
        return Page(list(self._with_ids(list(ids[start:stop]))), number, self)

    def _in_one_order(self) -> Any:
        """With no ties, or it would not be the same when it is read from its end."""
        records = self.object_list
        ordering = records.query.order_by or records.model._meta.ordering
        return records if {"id", "-id"} & set(ordering) else records.order_by(*ordering, "id")

    def _with_ids(self, ids: list[int]) -> Any:
        """Without the list's conditions, which would tempt the database to search again."""
        records = self._in_one_order().all()
        records.query.clear_where()
        return records.filter(pk__in=ids)
