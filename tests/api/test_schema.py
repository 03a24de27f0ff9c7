import json
from pathlib import Path

import pytest
from django.core.management import call_command
from drf_spectacular.drainage import GENERATOR_STATS
from jsonschema import Draft202012Validator

from budgets import engine, examples
from tests.support.samples import certificate_body, weighing

COMMITTED = Path(__file__).parents[2] / "docs" / "openapi.json"
COMMAND = "python manage.py spectacular --format openapi-json --file docs/openapi.json"


@pytest.fixture
def schema(client, db):
    return client.get("/api/v1/schema/").json()


def faults(schema, name, data):
    validator = Draft202012Validator({"$ref": f"#/components/schemas/{name}", "components": schema["components"]})
    return [error.message for error in validator.iter_errors(data)]


def test_the_committed_schema_is_the_one_that_is_served(schema):
    same = json.loads(COMMITTED.read_text(encoding="utf-8")) == schema
    assert same, f"The API has changed. If that is meant, run this and read the difference: {COMMAND}"


def test_it_is_made_without_a_warning(db, tmp_path):
    GENERATOR_STATS.reset()
    call_command("spectacular", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert not GENERATOR_STATS


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}, {"Accept": "text/html"}])
def test_anyone_gets_it_as_json(client, lab, headers):
    response = client.get("/api/v1/schema/", headers=headers)
    assert (response["Content-Type"], response.json()["openapi"]) == ("application/json", "3.1.0")


def test_the_examples_and_their_results_fit_key_for_key(schema):
    described = schema["components"]["schemas"]["Result"]
    for example in examples.read():
        result = engine.evaluate({**example["budget"], "monte_carlo": {"trials": 1000}}).as_dict()
        assert faults(schema, "BudgetDocument", example["budget"]) == []
        assert faults(schema, "Terms", example.get("terms", {})) == []
        assert faults(schema, "Result", result) == []
        assert list(result) == described["required"]


def test_what_the_api_refuses_for_its_shape_does_not_fit(schema):
    assert faults(schema, "CertificateBody", certificate_body()) == []
    assert faults(schema, "CertificateBody", certificate_body(colour="red"))
    assert faults(schema, "CertificateBody", certificate_body(points=[{"inputs": {"m": "12.3"}}]))
    assert faults(schema, "EvaluateBody", {"budget": weighing(coverage={"k": 0})})
    assert faults(schema, "EvaluateBody", {"budget": weighing(colour="red")})


def test_every_body_is_closed_and_operations_name_their_errors_and_headers(schema):
    bodies = {name: body for name, body in schema["components"]["schemas"].items() if name.endswith("Body")}
    assert [name for name, body in bodies.items() if body.get("additionalProperties") is not False] == []
    issue = schema["paths"]["/api/v1/certificates/{id}/issue/"]["post"]
    assert set(issue["responses"]) == {"200", "400", "401", "403", "404", "409", "412", "413", "429", "503"}
    assert {parameter["name"] for parameter in issue["parameters"]} == {"id", "Idempotency-Key", "If-Match"}
    assert set(schema["paths"]["/api/v1/home/"]["get"]["responses"]) == {"200", "400", "401", "403", "429", "503"}
