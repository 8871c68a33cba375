import os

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


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool, so a skip for want of one is a fault there."""
    report = yield
    if report.skipped and os.environ.get("CI") and "PEERLINE_TEST_DATA" not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr[-1]}"
    return report
