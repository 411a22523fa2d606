"""The site file, method and options, as the computing commands take them."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic.json_schema import JsonSchemaValue

from compute import InputError, Site, limits, read_site
from compute.assessment import METHODS, Assessment
from emcsite.cli.errors import CommandError
from emcsite.cli.files import read_file


def add_site_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE.json", help="a site file, or - for standard input")
    parser.add_argument("--method", required=True, choices=list(METHODS))
    group = parser.add_argument_group("options of the methods")
    for name, by_method in _options().items():
        schema = next(iter(by_method.values()))
        defaults = ", ".join(f"{method}: {_default(own)}" for method, own in by_method.items())
        flag, text = f"--{name.replace('_', '-')}", f"{schema['title']} ({defaults})"
        text = text.replace("%", "%%")
        if schema["type"] == "boolean":
            group.add_argument(flag, action=BooleanOptionalAction, help=text)
        elif "enum" in schema:
            group.add_argument(flag, choices=schema["enum"], help=text)
        else:
            number = int if schema["type"] == "integer" else float
            group.add_argument(flag, type=number, metavar="N", help=text)


def _options() -> dict[str, dict[str, JsonSchemaValue]]:
    """For each option, its schema in each method that takes it."""
    options: dict[str, dict[str, JsonSchemaValue]] = {}
    for method, study in METHODS.items():
        for name, schema in study.options_model.described().items():
            options.setdefault(name, {})[method] = schema
    return options


def _default(schema: JsonSchemaValue) -> str:
    if schema["type"] == "boolean":
        return "on" if schema["default"] else "off"
    return f"{schema['default']:.4g}" if schema["type"] == "number" else str(schema["default"])


def assessment_of(arguments: Namespace) -> Assessment:
    options = {
        name: value for name in _options() if (value := getattr(arguments, name)) is not None
    }
    for name in options.keys() - METHODS[arguments.method].options_model.model_fields:
        raise CommandError(f"--{name.replace('_', '-')} is not an option of {arguments.method}")
    site = site_in(arguments.site)
    with refusing(arguments.site):
        assessment = Assessment(site, arguments.method, options)
        assessment.check_workload()
    return assessment


def site_in(name: str) -> Site:
    with refusing(name):
        return read_site(read_file(name, limits.MAX_FILE_BYTES))


@contextmanager
def refusing(name: str) -> Iterator[None]:
    """Turn bad input into the command's error, a line for each problem."""
    try:
        yield
    except InputError as error:
        lines = "".join(f"\n  {problem.render()}" for problem in error.problems)
        raise CommandError(f"{name} cannot be used:{lines}") from None
