import pytest

from tests.support.kept_backup import FOLDER
from tests.support.places import Place


@pytest.fixture(autouse=True)
def _own_databases(django_db_blocker):
    with django_db_blocker.unblock():
        yield


@pytest.fixture(scope="session")
def kept():
    """The first release's backup."""
    return FOLDER / "0.1.0-throwaway-keys.zip"


@pytest.fixture
def empty(tmp_path):
    return Place(tmp_path / "empty")
