import pytest

pytest.register_assert_rewrite("tests.harness")

from tests.harness.servers import empty_redis  # noqa: E402
from tests.harness.systems import Services, Up  # noqa: E402


@pytest.fixture
def services(tmp_path):
    """An empty store with no service started yet."""
    with empty_redis(tmp_path) as url, Services(tmp_path, url, reclaim_after=1) as system:
        yield system


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """One `peerline up` for a whole module, whose tests keep apart by using issuers and sectors of their own."""
    folder = tmp_path_factory.mktemp("live")
    with empty_redis(folder) as url, Up(folder, redis_url=url) as system:
        yield system
