from itertools import count

from django.test import Client

from pbsense.api.tokens import create_token
from tests.factories import fund_everything, make_fund, make_proposal, make_task

_numbers = count(1)


class Api:
    """A program with no cookies and no CSRF token, and with a token of `user`'s if one is given."""

    def __init__(self, user=None, secret=None):
        self.secret = create_token(user, f"Token {next(_numbers)}") if user else secret
        headers = {"Authorization": f"Bearer {self.secret}"} if self.secret else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def get(self, path, **options):
        return self.client.get(f"/api/v1{path.removeprefix('/api/v1')}", **options)

    def put(self, path, body=""):
        return self.client.put(f"/api/v1{path}", body, content_type="application/json")

    def delete(self, path):
        return self.client.delete(f"/api/v1{path}")

    def upload(self, path, file):
        return self.client.post(f"/api/v1{path}", {"file": file})

    def read(self, path, **options):
        return ok(self.get(path, **options))

    def items(self, path):
        return self.read(path)["items"]


def ok(response):
    assert response.status_code == 200, response.content
    return response.json()


def error(response):
    return f"{response.status_code} {response.json()['code']}: {response.json()['message']}"


def open_task(cost=60_00, task=None, **settings):
    """A task that takes bids."""
    proposal = make_proposal(make_fund(amount=cost, **settings), cost)
    made = make_task(proposal, **(task or {}))
    fund_everything(proposal)
    return made


def delivery_for(hired, **reading):
    taken = {"taken_at": hired.reading().taken_at.isoformat(), "values": ["61.5", "dry", None]}
    return {"readings": [taken | reading]}
