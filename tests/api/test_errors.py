import pytest
from django.db import OperationalError

from tests.api.client import error


def test_a_request_that_cannot_be_read_is_answered_in_json(api):
    assert "400 malformed: Cannot parse request body: Expecting value" in error(api.put("/me/bids/1", '{"amount": '))
    for body in ("[" * 100_000, '{"amount": ' + "9" * 5000 + "}", b"\xff\xfe\xfd"):
        assert error(api.put("/me/bids/1", body)).startswith("400 malformed")
    assert error(api.put("/me/bids/1")).startswith("422 invalid: body: ")
    assert error(api.put("/me/bids/1", " " * 3 * 2**20)).startswith("413 too_large")
    assert error(api.get(f"/tasks/{10**30}")).startswith("422 invalid: task_id: ")
    no_boundary = api.client.generic("POST", "/api/v1/me/awards/1/photos", "x", "multipart/form-data")
    assert error(no_boundary).startswith("400 malformed")


def test_a_wrong_route_or_method_is_answered_in_json(api):
    for response in (api.get("/rounds/"), api.get("/rounds/a%00b"), api.put("/nothing")):
        assert error(response).startswith("404 not_found: There is no such route.")
    assert error(api.delete("/rounds")) == "405 method_not_allowed: This route takes GET."


@pytest.mark.parametrize(("kind", "answer"), [(OperationalError, "503 unavailable"), (KeyError, "500 server_error")])
def test_a_failure_is_logged_and_its_details_are_not_sent(api, monkeypatch, caplog, kind, answer):
    def fail():
        raise kind("an inner detail")

    monkeypatch.setattr("pbsense.api.routes.public.public_rounds", fail)
    told = error(api.get("/rounds"))
    assert told.startswith(answer)
    assert "inner detail" not in told
    assert [record.exc_info[0] for record in caplog.records if record.exc_info] == [kind]


def test_private_answers_are_not_cached(api):
    assert "no-store" in api.get("/me/bids")["Cache-Control"]
