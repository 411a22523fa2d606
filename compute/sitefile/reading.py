"""From bytes or a parsed document to a checked Site, with every fault reported at once."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any, cast

from pydantic import BaseModel, ValidationError

from compute import limits
from compute.messages import InputError, Message, Problem, quoted
from compute.sitefile.causes import cause_of
from compute.sitefile.document import SiteDocument
from compute.sitefile.json_text import Path, load_json
from compute.sitefile.models import Site
from compute.sitefile.relations import Fault, relation_faults

_MOST_RECORDS = {
    "antennas": limits.MAX_ANTENNAS,
    "isolations": limits.MAX_ISOLATIONS,
    "transmitters": limits.MAX_TRANSMITTERS,
    "receivers": limits.MAX_RECEIVERS,
}


def read_site(content: bytes) -> Site:
    """Read a site file's bytes. Raises InputError with every problem in it."""
    return _checked_site(*_loaded(content))


def unfinished_document(given: object) -> SiteDocument:
    """From bytes or parsed data, for the register: it also holds what cannot be assessed yet."""
    document, faults = _loaded(given) if isinstance(given, bytes) else (given, [])
    return site_document(_checked_site(document, faults, to_assess=False))


def _loaded(content: bytes) -> tuple[object, list[Fault]]:
    document, repeated_keys = load_json(content)
    twice = Message("this key stands twice in one object")
    return document, [(path, twice) for path in repeated_keys]


def parse_site(document: object) -> Site:
    """Check a site file that is already parsed. Raises InputError with every problem in it."""
    return _checked_site(document, [])


def site_document(site: Site) -> SiteDocument:
    """The site as JSON data, with the keys that were given."""
    return cast(SiteDocument, site.without_distant().model_dump(mode="json", exclude_unset=True))


def model_faults(error: ValidationError, model: type[BaseModel]) -> Iterator[Fault]:
    return ((detail["loc"], cause_of(detail, model)) for detail in error.errors(include_url=False))


def faults_in(model: type[BaseModel], values: object) -> list[Fault]:
    try:
        model.model_validate(values)
    except ValidationError as error:
        return list(model_faults(error, model))
    return []


def input_error(document: object, faults: Iterable[Fault]) -> InputError:
    shown = list(islice(faults, limits.MAX_PROBLEMS_SHOWN + 1))
    problems = [
        Problem(_place(path), message, _record_id(document, path)) for path, message in shown
    ]
    if len(problems) > limits.MAX_PROBLEMS_SHOWN:
        problems[-1] = Problem("", Message("there are more problems; mend these first"))
    return InputError(problems)


def _checked_site(document: object, faults: list[Fault], to_assess: bool = True) -> Site:
    if not isinstance(document, dict):
        raise InputError.of(Message("a site file is one JSON object in { }"))
    if oversized := list(size_faults(document)):
        raise input_error(document, oversized)
    try:
        site = Site.model_validate(document)
    except ValidationError as error:
        every = chain(faults, model_faults(error, Site), relation_faults(document, to_assess))
        raise input_error(document, every) from None
    refusal = input_error(document, chain(faults, relation_faults(document, to_assess)))
    if refusal.problems:
        raise refusal
    return site


def size_faults(document: Mapping[str, object]) -> Iterator[Fault]:
    for kind, most in _MOST_RECORDS.items():
        if isinstance(records := document.get(kind), list | tuple) and len(records) > most:
            yield (
                (kind,),
                Message(
                    "%(count)s records are more than the limit of %(limit)s",
                    count=len(records),
                    limit=most,
                ),
            )


def _place(path: Path) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{_bare(step)}" for step in path)
    return "".join(steps).removeprefix(".")


def _record_id(document: Any, path: Path) -> str:
    try:
        if path[0] == "area":
            document, path = document["area"], path[1:]
        name = document[path[0]][path[1]]["id"]
    except (LookupError, TypeError):
        return ""
    return _bare(name) if isinstance(name, str) else ""


def _bare(text: str) -> str:
    return quoted(text, limits.MAX_ID_LENGTH)[1:-1]
