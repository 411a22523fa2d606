"""A client that a generator makes from the schema, as a registry's programmer would make it."""

import base64
import importlib
import json
import subprocess
import sys
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import pytest
from drf_spectacular.generators import SchemaGenerator
from typing_extensions import TypedDict

from equipment.validation import column_values
from tests.support.builders import example, receiver, transmitter
from tests.support.builders import site as site_of
from tests.support.instance import wait_for
from tests.support.pdf.poppler import is_validly_signed, text_of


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


class Caller:
    """One user's program, which knows the server only through the generated package."""

    def __init__(self, generated, url, token):
        self.generated, self.models = generated, generated("models")
        self.client = generated("client").AuthenticatedClient(
            url, token, httpx_args={"trust_env": False}
        )

    def call(self, operation, *arguments, **named):
        module = self.generated(f"api.{operation.split('_')[0]}.{operation}")
        response = module.sync_detailed(*arguments, client=self.client, **named)
        assert response.status_code < 300, response.content
        return response.parsed

    def send(self, operation, model, *arguments, **values):
        return self.call(operation, *arguments, body=getattr(self.models, model).from_dict(values))

    def finished(self, operation, pk):
        waiting = ("queued", "running", "pending")
        wait_for(lambda: self.call(operation, pk).state not in waiting, operation)
        return self.call(operation, pk)


def test_a_generated_client_gets_a_conclusion_and_takes_a_station_through_its_life(
    embedded, generated, tmp_path
):
    """One test, since the server and the package take longer than both stories."""
    staff = Caller(generated, embedded.url, embedded.token)
    take_an_application_to_its_conclusion(staff, tmp_path)
    made = embedded.run("token", "operator", "--role", "applicant", "--organisation", "Waterworks")
    operator = Caller(generated, embedded.url, made.stdout.strip())
    take_a_station_through_its_life(staff, operator, tmp_path)


def take_an_application_to_its_conclusion(staff, tmp_path):
    models, call, finished = staff.models, staff.call, staff.finished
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


def take_a_station_through_its_life(staff, operator, tmp_path):
    tower = site_of([transmitter("T", 437.125)], [receiver("R", 150)])
    site = staff.send("sites_import_create", "EmcSite", **tower).id
    files = []

    def granted(operation, model, **values):
        """Applies for it, and keeps the conclusion's file. Returns its text."""
        order = {"site": site, "title": "Pump", "methods": ["gost"]}
        application = operator.send("applications_create", "ApplicationRequest", **order).id
        operator.send(operation, model, application=application, **values)
        operator.call("applications_submit_create", application)
        [run] = staff.call("applications_retrieve", application).latest_assessments
        assert staff.finished("assessments_retrieve", run).state == "done"
        ordered = staff.send(
            "applications_approve_and_issue_create", "ApprovalOrderRequest", application
        )
        conclusion = operator.finished("conclusions_retrieve", ordered.id)
        assert (conclusion.state, conclusion.outcome) == ("issued", "positive")
        files.append(pdf := tmp_path / f"{conclusion.number}.pdf")
        pdf.write_bytes(operator.call("conclusions_pdf_retrieve", conclusion.id).payload.read())
        assert is_validly_signed(pdf)
        return text_of(pdf)

    def standings():
        contents = (base64.b64encode(pdf.read_bytes()).decode() for pdf in files)
        found = [
            operator.send("verification_create", "VerificationOrderRequest", pdf=content)
            for content in contents
        ]
        assert all((each.since is None) == (each.status == "valid") for each in found)
        return [(each.status, each.cause) for each in found]

    valid, changed, ended = ("valid", None), ("revoked", "changed"), ("revoked", "ended")
    sending = column_values(transmitter("Pump TX", 422.35))
    del sending["id"], sending["antenna"]
    station = {"site": site, "name": "Pump", "mode": "transmit_only", "transmitters": [sending]}
    station["antennas"] = [{"x_m": 0, "y_m": 600, "h_m": 25, "gain_dbi": 0}]
    assert "422.35" in granted("stations_create", "StationRequest", **station)
    assert standings() == [valid]
    [radio] = operator.call("assignments_list", site=site).results
    assert (radio.stage, radio.frequency_mhz) == ("in_use", 422.35)

    text = granted(
        "proposals_change_create", "ProposedChangeRequest", replaces=radio.id, frequency_mhz=423.35
    )
    assert "422.35" in text
    assert "423.35" in text
    assert standings() == [changed, valid]
    assert operator.call("assignments_retrieve", radio.id).frequency_mhz == 423.35

    last_day = date.today() + timedelta(days=700)
    granted("renewals_create", "RenewalRequest", assignment=radio.id, valid_until=str(last_day))
    assert standings() == [changed, valid, valid]
    assert operator.call("assignments_retrieve", radio.id).valid_until == last_day

    granted("endings_create", "EndingRequest", assignment=radio.id, reason="The pump is gone")
    assert standings() == [changed, ended, ended, valid]
    assert operator.call("assignments_list", site=site).count == 0
    assert operator.call("stations_list", site=site).count == 0
    [past] = operator.call("assignments_list", site=site, stage=type(radio.stage).ENDED).results
    assert (past.id, past.stage, past.end_reason) == (radio.id, "ended", "The pump is gone")
