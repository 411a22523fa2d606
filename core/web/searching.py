"""Conditions that SQLite and PostgreSQL each need put in their own way to search a long list."""

from itertools import product
from typing import Any

from django.db.models import F, Q, Subquery
from django.db.models.lookups import IContains, In

# More than any name holds, and far below SQLite's limit on a pattern.
_LONGEST_WORD = 500


class HasText(IContains):
    """SQLite's LIKE folds only ASCII, so other words are matched by GLOB, letter by letter."""

    def __init__(self, column: Any, word: str) -> None:
        super().__init__(column, word[:_LONGEST_WORD])

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        word = self.rhs
        if word.isascii():
            return self.as_sql(compiler, connection)
        column, parameters = compiler.compile(self.lhs)
        rest = "".join(
            f"[{_cases(letter)}]" if letter not in "^]" else letter for letter in word[1:]
        )
        # GLOB finds a plain first letter much faster than one of a set.
        firsts = [f"[{first}]" if first in "*?[" else first for first in _cases(word[0])]
        tests = " OR ".join(f"{column} GLOB %s" for _first in firsts)
        return f"({tests})", [
            each for first in firsts for each in (*parameters, f"*{first}{rest}*")
        ]

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        """A short word is spelled in each case, which keeps it off the index of trigrams."""
        if has_trigram(self.rhs):
            return self.as_sql(compiler, connection)
        column, parameters = compiler.compile(self.lhs)
        cases = [_cases(letter) if letter.isalnum() else letter for letter in self.rhs]
        spellings = ("".join(letters) for letters in product(*cases))
        patterns = [f"%{connection.ops.prep_for_like_query(word)}%" for word in spellings]
        return f"{column} LIKE ANY(%s)", [*parameters, patterns]


class _RefersTo(In):
    def __init__(self, key: str, records: Any) -> None:
        super().__init__(F(key), Subquery(records.order_by().values("pk")))

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        """The + 0 keeps it from leaving the list's index for the key's."""
        return self._written(compiler, "{key} + 0 IN {ids}")

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        """The array hides their number: above `work_mem` it would search them anew for each row."""
        return self._written(compiler, "{key} IN (SELECT unnest(ARRAY{ids}))")

    def _written(self, compiler: Any, form: str) -> tuple[str, Any]:
        (key, of_key), (ids, of_ids) = compiler.compile(self.lhs), compiler.compile(self.rhs)
        return form.format(key=key, ids=ids), [*of_key, *of_ids]


class AmongIds(In):
    """PostgreSQL can join the indexes of an OR only if it is given the ids, and not their query."""

    def __init__(self, column: Any, records: Any) -> None:
        self.ids = records.order_by().values_list("pk", flat=True)
        super().__init__(column, Subquery(self.ids))

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = compiler.compile(self.lhs)
        return f"{column} = ANY(%s::bigint[])", [*parameters, list(self.ids)]


def refers_to(key: str, records: Any) -> Q:
    """Within an OR. Both databases then gather the ids once, where a join looks up each row's."""
    return Q(_RefersTo(key, records))


def has_trigram(word: str) -> bool:
    """To find a word that has none, PostgreSQL would read the whole of each trigram index."""
    return sum(map(str.isalnum, word)) >= 3


def _cases(letter: str) -> str:
    return "".join(sorted({c for c in (letter, letter.lower(), letter.upper()) if len(c) == 1}))
