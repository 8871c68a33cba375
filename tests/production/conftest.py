import pytest

pytest.register_assert_rewrite("tests.production.load", "tests.production.support")

from tests.harness.servers import RedisServer  # noqa: E402
from tests.harness.systems import Services  # noqa: E402
from tests.production.support import own_system  # noqa: E402


@pytest.fixture
def new_server(tmp_path):
    """Starts servers of the test's own, with any options, and kills them afterwards."""
    started = []

    def start(*options, kind=RedisServer):
        started.append(kind(tmp_path / f"redis{len(started)}", *options))
        return started[-1]

    yield start
    for server in started:
        server.kill()


@pytest.fixture
def new_services(tmp_path):
    made = []

    def make(url, **settings):
        made.append(Services(tmp_path, url, **{"reclaim_after": 1, **settings}))
        return made[-1]

    yield make
    for services in made:
        services.__exit__()


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    """All four services on two partitions, for a whole module. It has `server`, and `redis` to speak to that."""
    with own_system(tmp_path_factory.mktemp("system"), partitions=2) as started:
        yield started
