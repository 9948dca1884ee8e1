import pytest

from auctions.models import Bid
from tests.api.client import Api, error, ok, open_task
from tests.factories import at_once, close_bidding, make_user


def test_a_bid_is_placed_repeated_changed_and_withdrawn(api):
    path = f"/me/bids/{open_task().pk}"
    placed = ok(api.put(path, {"amount": "7.5"}))
    assert (placed["amount"], placed["state"]) == ("7.50", "open")
    assert ok(api.put(path, {"amount": "7.5"})) == api.read(path) == placed
    assert Bid.objects.get().amount == 7_50
    ok(api.put(path, {"amount": "8"}))
    assert [bid["amount"] for bid in api.items("/me/bids")] == ["8.00"]
    assert [api.delete(path).status_code for _ in range(2)] == [204, 204]
    assert not Bid.objects.exists()


def test_an_amount_is_a_plain_decimal_string_and_is_never_rounded(api):
    path = f"/me/bids/{open_task().pk}"
    for amount in (7.5, 750, "7,50", "-1", "1e1", "NaN", "$7", "7.501", "٧", "7\n", "", None, "9" * 20):
        assert error(api.put(path, {"amount": amount})).startswith("422 invalid: amount: ")
    assert not Bid.objects.exists()


@pytest.mark.parametrize(("currency", "text", "stored"), [("JPY", "1250", 1250), ("KWD", "1.250", 1250)])
def test_an_amount_is_in_the_major_units_of_its_currency(api, currency, text, stored):
    assert ok(api.put(f"/me/bids/{open_task(currency=currency).pk}", {"amount": text}))["amount"] == text
    assert Bid.objects.get().amount == stored


def test_the_forms_checks_hold(api):
    task = open_task(mechanism="coverage", task={"spots": ["North", "South"]})
    path = f"/me/bids/{task.pk}"
    assert ok(api.put(path, {"amount": "5", "spots": ["South"]}))["spots"] == ["South"]
    assert error(api.put(path, {"amount": "31"})).startswith("409 refused: This task pays one person at most $30")
    assert "no spot called “West”" in error(api.put(path, {"amount": "5", "spots": ["South", "West"]}))
    assert error(api.put(path, {"amount": "5", "spot": ["North"]})).startswith("422 invalid: spot: ")
    assert "overlaps" in error(api.put(f"/me/bids/{open_task().pk}", {"amount": "5"}))
    close_bidding(task.proposal.fund.round)
    assert "Bidding closed" in error(api.put(path, {"amount": "5"}))
    assert api.items("/me/awards")[0]["spots"] == ["South"]


def test_after_the_close_only_a_repeat_of_what_stands_succeeds(api):
    task, other = open_task(), Api(make_user())
    path = f"/me/bids/{task.pk}"
    api.put(path, {"amount": "5"})
    close_bidding(task.proposal.fund.round)
    won = ok(api.put(path, {"amount": "5.00"}))
    assert (won["state"], won["award_id"]) == ("won", api.items("/me/awards")[0]["id"])
    for response in (api.put(path, {"amount": "4"}), api.delete(path), other.put(path, {"amount": "5"})):
        assert error(response).startswith("409 refused: Bidding closed on")
    assert other.delete(path).status_code == 204
    assert Bid.objects.get().amount == 5_00


def test_nobody_else_can_see_or_withdraw_a_bid(api):
    path, other = f"/me/bids/{open_task().pk}", Api(make_user(is_staff=True, is_superuser=True))
    before = error(other.get(path))
    api.put(path, {"amount": "5"})
    assert error(other.get(path)) == before == "404 not_found: You have no bid on this task."
    assert other.read("/me/bids")["count"] == 0
    other.delete(path)
    assert Bid.objects.count() == 1


def test_the_same_bid_sent_many_times_at_once_is_placed_once(transactional_db):
    path, secret = f"/me/bids/{open_task().pk}", Api(make_user()).secret
    answers = at_once([lambda: Api(secret=secret).put(path, {"amount": "5"}).status_code] * 4)
    assert (answers, Bid.objects.count()) == ([200] * 4, 1)
