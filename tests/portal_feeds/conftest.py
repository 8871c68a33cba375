import pytest

from tests.harness.servers import RedisServer
from tests.harness.systems import Up


@pytest.fixture(scope="package")
def system(tmp_path_factory):
    """One `peerline up` for all modules, whose tests keep apart by their issuers, groups and years."""
    folder = tmp_path_factory.mktemp("feeds")
    server = RedisServer(folder / "redis")
    try:
        with Up(folder, redis_url=server.url) as up:
            up.redis = server.client
            yield up
    finally:
        server.kill()
