"""Schemathesis sends every operation requests inside and outside the schema, in a populated laboratory.

FUZZ_EXAMPLES=100 makes it a deep run, and FUZZ_SEED picks other requests.
"""

import os
import re
from collections import Counter

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from django.urls import resolve
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi import checks

from tests.access.table import RULES
from tests.support import world as worlds
from tests.support.records import named
from tests.support.samples import PASSWORD, weighing
from uncertainty_lab.accounts import tokens

EXAMPLES, SEED = int(os.environ.get("FUZZ_EXAMPLES", 3)), int(os.environ.get("FUZZ_SEED", 17025))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
#: What chance would never hit on, and without which a request gets no further than the first refusal.
KNOWN = {
    "password": PASSWORD,
    "procedure": "WEIGH",
    "equipment": "BAL",
    "revision": "WEIGH/1",
    "before": "WEIGH/1",
    "after": "DRAFT/1",
    "inputs": {"m": 12.345},
    "budget": weighing(),
}


@schemathesis.serializer("application/pdf")
def as_bytes(context, value):
    return getattr(value, "data", None) or str(value).encode(errors="replace")


@pytest.fixture
def application():
    """As Django's test client does, it keeps the test's connection open between requests."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def known(data):
    if isinstance(data, list):
        return [known(item) for item in data]
    if isinstance(data, dict):
        return {
            key: KNOWN[key] if type(value) is type(KNOWN.get(key, ...)) else known(value) for key, value in data.items()
        }
    return data


def real_arguments(world, path):
    """The arguments with which an operation's path names a prepared record."""
    names = re.findall(r"{(\w+)}", path)
    route = resolve(path.format_map(dict.fromkeys(names, 1))).view_name
    return dict(zip(names, RULES[route].args(world), strict=True))


def test_no_server_error_and_no_answer_outside_the_schema(lab, application):
    world = worlds.build()
    token = {"Authorization": f"Bearer {tokens.create(None, named('admin'), 'Test')}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    schema.config.generation.update(with_security_parameters=False)  # or many would end at 401
    faults, statuses = {}, Counter()

    def send(case, by_chance):
        if not by_chance:
            case.path_parameters, case.headers = real_arguments(world, case.path), {}
            case.query, case.body = known(case.query), known(case.body)
        # Rolled back, so that each request meets the same records, and no address that one stores is ever called.
        with transaction.atomic():
            response = case.call(headers=token)
            transaction.set_rollback(True)
        statuses[response.status_code] += 1
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as failure:
            faults.setdefault((case.operation.label, response.status_code), failure.message[:2500])

    def attempt(cases):
        @seed(SEED)
        @settings(
            max_examples=EXAMPLES,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(cases, st.sampled_from([False, False, True]))
        def run(case, by_chance):
            send(case, by_chance)

        run()

    for found in schema.get_all_operations():
        operation = found.ok()
        attempt(st.one_of(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode))
    assert not faults, "\n\n".join(f"{key}: {message}" for key, message in faults.items())
    assert statuses[200] + statuses[201] > 80, statuses
    assert statuses[400] > 40, statuses
