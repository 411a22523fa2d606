"""A client that a generator makes from the schema, as a registry's programmer would make it."""

import importlib
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from drf_spectacular.generators import SchemaGenerator
from typing_extensions import TypedDict

from tests.support.builders import example
from tests.support.instance import wait_for
from tests.support.pdf.poppler import is_validly_signed


def titles_in(node):
    if isinstance(node, dict):
        if not isinstance(node.get("title", {}), dict):
            yield str(node["title"])
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from titles_in(child)


def test_no_title_or_name_of_the_schema_is_used_twice(db):
    schema = SchemaGenerator().get_schema(public=True)
    names = list(schema["components"]["schemas"])
    assert {"Site", "EmcSite"} <= set(names)
    assert sorted(titles_in([schema["components"], schema["paths"]])) == sorted(names)
    # Generators change the case and drop what is no letter.
    assert all(name.isalnum() for name in names)
    assert [name for name, times in Counter(map(str.lower, names)).items() if times > 1] == []


def test_a_type_cannot_take_the_place_of_its_namesake(db):
    from django.core.exceptions import ImproperlyConfigured

    from compute.sitefile.models import Site
    from core.api.schema import schema_of

    schema_of(Site)
    with pytest.raises(ImproperlyConfigured, match="called Site"):
        schema_of(TypedDict("Site", {"height_m": float}))


@pytest.fixture
def generated(embedded, tmp_path, monkeypatch):
    """Imports a module of the generated package."""
    (tmp_path / "schema.json").write_text(json.dumps(embedded.request("GET", "/api/schema/")[1]))
    (tmp_path / "unformatted.json").write_text('{"post_hooks": []}')
    run = subprocess.run(
        [
            *(Path(sys.executable).with_name("openapi-python-client"), "generate"),
            *("--path", "schema.json", "--config", "unformatted.json", "--meta", "none"),
            *("--output-path", "generated_client", "--fail-on-warning"),
        ],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stderr) == (0, ""), run.stdout
    monkeypatch.syspath_prepend(tmp_path)
    return lambda module: importlib.import_module(f"generated_client.{module}")


def test_a_generated_client_takes_an_application_to_its_conclusion(embedded, generated, tmp_path):
    models = generated("models")
    client = generated("client").AuthenticatedClient(
        embedded.url, embedded.token, httpx_args={"trust_env": False}
    )

    def call(operation, *arguments, **named):
        module = generated(f"api.{operation.split('_')[0]}.{operation}")
        response = module.sync_detailed(*arguments, client=client, **named)
        assert response.status_code < 300, response.content
        return response.parsed

    def finished(operation, pk):
        waiting = ("queued", "running", "pending")
        wait_for(lambda: call(operation, pk).state not in waiting, operation)
        return call(operation, pk)

    roof = example("roof")
    planned = next(radio for radio in roof["transmitters"] if radio.get("status") == "planned")
    roof["transmitters"].remove(planned)
    site = call("sites_import_create", body=models.EmcSite.from_dict(roof))
    [antenna] = call("antennas_list", site=site.id, name=planned["antenna"]).results
    application = call(
        "applications_create",
        body=models.ApplicationRequest(
            site=site.id, title="Paging", methods=[models.ApplicationRequestMethodsItem.GOST]
        ),
    )
    radio = {key: planned[key] for key in ("frequency_mhz", "power_dbw", "emission")}
    radio |= {"application": application.id, "antenna": antenna.id, "kind": "transmitter"}
    call("proposals_create", body=models.ProposalRequest.from_dict(radio | {"name": "Pager"}))

    [run] = call("applications_assess_create", application.id)
    assert finished("assessments_retrieve", run.id).state == "done"
    result = call("assessments_result_retrieve", run.id)
    assert [receiver.id for receiver in result.receivers] == [r["id"] for r in roof["receivers"]]
    assert call("assessments_xlsx_retrieve", run.id).payload.read(2) == b"PK"
    assert call("applications_submit_create", application.id).state == "submitted"

    terms = {"outcome": "field_tests", "reason": "To be measured on the roof."}
    order = models.ApprovalOrderRequest.from_dict(terms)
    ordered = call("applications_approve_and_issue_create", application.id, body=order)
    conclusion = finished("conclusions_retrieve", ordered.id)
    assert (conclusion.state, conclusion.number) == ("issued", "1")
    assert call("assignments_list", site=site.id, name="Pager").count == 1
    pdf = tmp_path / "conclusion.pdf"
    pdf.write_bytes(call("conclusions_pdf_retrieve", conclusion.id).payload.read())
    assert is_validly_signed(pdf)
