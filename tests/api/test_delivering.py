from datetime import timedelta

import pytest
import time_machine

from auctions.models import Attachment, Delivery, Reading
from auctions.work.reviewing import reject_delivery
from tests.api.client import Api, delivery_for, error, ok
from tests.auctions.hired import data_file, photo


@pytest.fixture
def api(hired):
    return Api(hired.executor)


@pytest.fixture
def award(hired):
    return f"/me/awards/{hired.award}"


def test_a_whole_delivery_can_be_sent_twice_and_is_kept_once(hired, api, award, uploads):
    body = delivery_for(hired, values=[1.25, "dry", None]) | {"location": {"latitude": 52, "longitude": 21.01}}

    def send():
        files = [ok(api.upload(f"{award}/photos", photo())), ok(api.upload(f"{award}/data-file", data_file()))]
        return files, ok(api.put(f"{award}/delivery", body))

    files, delivery = send()
    assert send() == (files, delivery)
    assert api.read(f"{award}/delivery") == delivery
    assert (delivery["files"], delivery["location"]) == (files, body["location"])
    assert delivery["readings"][0]["values"] == ["1.25", "dry", None]
    assert (Reading.objects.count(), len(list(uploads.glob("deliveries/*/*")))) == (1, 2)
    assert (api.read(award)["state"], api.read(award)["payment"]) == ("delivered", "12.00")
    assert b"SecretCamera" not in api.get(files[0]["path"]).getvalue()
    assert api.get(files[1]["path"]).getvalue() == data_file().read()

    assert "cannot be changed" in error(api.put(f"{award}/delivery", delivery_for(hired)))
    assert api.upload(f"{award}/photos", photo(200)).status_code == 409
    assert api.delete(f"{award}/files/{files[0]['id']}").status_code == 409


def test_a_bad_delivery_is_told_why_and_leaves_nothing(hired, api, award):
    for reading, cause in [
        ({"taken_at": "2027-03-01T08:30:00"}, "422 invalid: readings.0.taken_at: "),
        ({"taken_at": "1800000000"}, "422 invalid: readings.0.taken_at: "),
        ({"taken_at": "0001-01-01T00:00:00+23:00"}, "within the task's time"),
        ({"values": [True, "dry", None]}, "422 invalid: readings.0.values.0: "),
        ({"values": [float("nan"), "dry", None]}, "409 refused: Reading 1: Noise (dB): "),
        ({"values": ["1", "snow", None]}, "Choose one of: dry, wet."),
        ({"values": ["1"]}, "Give one value for each of"),
        ({"spot": "\ud800"}, "spot"),
    ]:
        assert cause in error(api.put(f"{award}/delivery", delivery_for(hired, **reading)))
    assert "at least one reading" in error(api.put(f"{award}/delivery", {}))
    assert "JPEG" in error(api.upload(f"{award}/photos", data_file()))
    assert "one of these types" in error(api.upload(f"{award}/data-file", data_file("page.html")))
    assert not Delivery.objects.exists()
    assert not Attachment.objects.exists()


def test_a_file_can_be_removed_before_delivering(api, award):
    file = ok(api.upload(f"{award}/photos", photo()))
    assert api.read(award)["files"] == [file]
    assert [api.delete(f"{award}/files/{file['id']}").status_code for _ in range(2)] == [204, 204]
    assert api.read(award)["files"] == []


def test_another_persons_award_looks_like_one_that_does_not_exist(hired, api, award):
    file = ok(api.upload(f"{award}/photos", photo()))["id"]
    for stranger in map(Api, (hired.executors[1], hired.requester)):
        for path in (award, "/me/awards/987654"):
            answers = [
                *(stranger.get(path + part) for part in ("", "/delivery", f"/files/{file}")),
                stranger.delete(f"{path}/files/{file}"),
                stranger.upload(f"{path}/photos", photo()),
                stranger.upload(f"{path}/data-file", data_file()),
                stranger.put(f"{path}/delivery", delivery_for(hired)),
                stranger.put(f"{path}/appeal", {"grounds": "Why not"}),
                stranger.put(f"{path}/withdrawal"),
            ]
            assert set(map(error, answers)) == {"404 not_found: There is no such award."}
    colleague, through_own_award = Api(hired.executors[1]), f"/me/awards/{hired.awards[1]}/files/{file}"
    assert [each["id"] for each in colleague.items("/me/awards")] == hired.awards[1:]
    assert colleague.get(through_own_award).status_code == 404
    colleague.delete(through_own_award)
    assert Attachment.objects.count() == 1


def test_withdrawing_twice_returns_the_money_once(hired, api, award):
    assert ok(api.put(f"{award}/withdrawal"))["state"] == "withdrawn"
    held = hired.held()
    assert ok(api.put(f"{award}/withdrawal"))["state"] == "withdrawn"
    assert hired.held() == held
    assert held["award"] == 12


def test_a_rejection_can_be_read_and_appealed(hired, api, award):
    hired.deliver()
    reject_delivery(hired.requester, hired.award, "Too quiet.")
    assert api.read(f"{award}/delivery")["rejection_reason"] == "Too quiet."
    assert [ok(api.put(f"{award}/appeal", {"grounds": "It was Sunday."}))["state"] for _ in range(2)] == [
        "appealed"
    ] * 2


def test_the_deadline_holds_by_the_clock(hired, api, award):
    with time_machine.travel(hired.assignment().due_at + timedelta(seconds=1)):
        assert "deadline has passed" in error(api.put(f"{award}/delivery", delivery_for(hired)))
        assert (api.read(award)["state"], api.read(award)["due_at"]) == ("no_show", None)
