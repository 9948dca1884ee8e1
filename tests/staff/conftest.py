import pytest

from tests.factories import client_for, make_admin


@pytest.fixture
def staff(db):
    return client_for(make_admin())
