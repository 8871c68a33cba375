import pytest

pytest.register_assert_rewrite("tests.production.load", "tests.production.support")

from tests.harness.servers import RedisServer  # noqa: E402
from tests.harness.systems import Services  # noqa: E402
from tests.production.support import MAX_BACKLOG, MAX_MEMORY, emptied, own_system  # noqa: E402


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


@pytest.fixture(scope="package")
def shared_system(tmp_path_factory):
    limits = {"max_backlog": MAX_BACKLOG, "max_redis_memory": MAX_MEMORY}
    with own_system(tmp_path_factory.mktemp("system"), partitions=2, log_level="debug", **limits) as started:
        yield started


@pytest.fixture(scope="module")
def system(shared_system):
    """All four services on two partitions, empty when a module starts. It has `server`, and `redis` to speak to it."""
    return emptied(shared_system)
