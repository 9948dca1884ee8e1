import pytest

from tests.api.client import Api
from tests.auctions.hired import Hired


@pytest.fixture(autouse=True)
def uploads(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return tmp_path


@pytest.fixture
def public(db):
    return Api()


@pytest.fixture
def hired(db):
    return Hired(2)
