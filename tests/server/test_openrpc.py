"""protocol/openrpc.json against the handlers."""

import json

import jsonschema
import pytest

from tests.server.support import ROOT

DOCUMENT = json.loads((ROOT / "protocol/openrpc.json").read_text())
PARAMS = DOCUMENT["components"]["contentDescriptors"]
METHODS = {method["name"]: method for method in DOCUMENT["methods"]}
WORLD = """(declare-sort U 0)(declare-fun f (U Bool) U)(declare-const u U)
(declare-const a (Array Bool Bool))(declare-const b (Array Bool Bool))
(push)(assert (distinct a b))"""
SAMPLES = {
    "script": "(check-sat)",
    "term": "true",
    "terms": ["u"],
    "assumptions": ["true"],
    "sort": "U",
    "timeoutMs": 30000,
    "checkTimeoutMs": 30000,
    "maxConflicts": 1000,
    "memoryMb": 1000,
    "durable": False,
    "options": {"random-seed": 1},
}
BY_TYPE = {"string": "text", "integer": 1, "boolean": True}


def params_of(name):
    return [PARAMS[param["$ref"].rpartition("/")[2]] for param in METHODS[name]["params"]]


def valid_params(client, name):
    check = "(check-sat-assuming (false))" if name == "session.core" else "(check-sat)"
    samples = {**SAMPLES, "session": client.open(WORLD + check).id}
    return {
        p["name"]: samples.get(p["name"], BY_TYPE.get(str(p["schema"]["type"]), 99))
        for p in params_of(name)
    }


def test_it_is_served_and_has_every_method(client):
    assert client.call("rpc.discover") == DOCUMENT
    assert sorted(client.call("server.hello")["methods"]) == sorted(METHODS)


def test_the_manual_has_every_method_and_parameter():
    manual = (ROOT / "docs/protocol.md").read_text()
    assert [name for name in [*METHODS, *PARAMS] if f"`{name}" not in manual] == []


@pytest.mark.parametrize("name", METHODS)
def test_results_have_their_schema(client, name):
    params = valid_params(client, name)
    for param in params_of(name):
        jsonschema.validate(params[param["name"]], param["schema"])
    schema = {**METHODS[name]["result"]["schema"], "components": DOCUMENT["components"]}
    jsonschema.validate(client.call(name, **params), schema)


@pytest.mark.parametrize("name", METHODS)
def test_exactly_the_stated_parameters_are_read(client, name):
    params = valid_params(client, name)
    for param in params_of(name):
        key = param["name"]
        wrong = [1 if param["schema"]["type"] == "object" else {}, [1]]
        wrong += [None] if param.get("required") else []
        wrong += [-1, 1.5, 1e300] if param["schema"]["type"] == "integer" else []
        for value in wrong:
            error = client.fails(name, **{**params, key: value})
            assert error.code == -32602 and error.message.startswith(key)
    required = {p["name"]: params[p["name"]] for p in params_of(name) if p.get("required")}
    client.call(name, **required, **{key: [{}] for key in PARAMS if key not in params})
