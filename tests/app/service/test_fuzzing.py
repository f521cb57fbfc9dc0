"""Requests made from the OpenAPI document, valid and invalid, in this process."""

import shutil

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from pesquisa.app import create_app

pytestmark = pytest.mark.filterwarnings("ignore::pesquisa.linguistics.PesquisaWarning")
_OPERATIONS = "search evaluate get_document add_documents delete_document analyze extract packs health"


@pytest.fixture(scope="module")
def schema(sample, tmp_path_factory):
    index = shutil.copytree(sample, tmp_path_factory.mktemp("fuzzed") / "index")
    return schemathesis.openapi.from_asgi("/openapi.json", create_app(index, write=True), headers={"Host": "localhost"})


@pytest.mark.parametrize("name", _OPERATIONS.split())
def test_no_request_draws_a_server_error(schema, name):
    operation = schema.find_operation_by_id(name)
    checks = [not_a_server_error, status_code_conformance, response_schema_conformance]

    @settings(max_examples=30, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]))
    def call(case):
        statuses.add(case.call_and_validate(base_url="http://localhost", checks=checks).status_code)

    statuses = set()
    call()
    assert statuses & {200, 400, 404}, "every request was turned away before it reached the route"


def test_every_operation_is_fuzzed(client):
    paths = client.get("/openapi.json").json()["paths"].values()
    assert {operation["operationId"] for path in paths for operation in path.values()} == set(_OPERATIONS.split())
