import pytest

from atmos_core.sheets.marking.page import marking
from tests.support.starter_work import open_starter


@pytest.fixture(scope="session")
def sheet(live_with):
    return live_with(marking)


@pytest.fixture(scope="session")
def starter(tmp_path_factory):
    return open_starter(tmp_path_factory.mktemp("starter"))
