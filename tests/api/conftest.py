import pytest

from tests.api.client import Api
from tests.auctions.conftest import uploads  # noqa: F401
from tests.auctions.hired import Hired
from tests.factories import make_user


@pytest.fixture
def public(db):
    return Api()


@pytest.fixture
def hired(db):
    return Hired(2)


@pytest.fixture
def api(db):
    return Api(make_user())
