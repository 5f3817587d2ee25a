import contextlib
import os
import signal

import pytest
from hypothesis import settings
from support.runs import ROOT, netmfg, sets

from netmfg_ros.ros.starting.middleware import loopback_environment
from netmfg_ros.ros.starting.network import claim_domain

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# Nothing that a test starts may leave this host, or meet a developer's nodes in domain 0. Each
# worker has domains of its own: one that a swarm has just given up may still hold a test's probe.
WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
os.environ.update(loopback_environment(), ROS_DOMAIN_ID=str(41 + 7 * WORKER % 56))
os.environ["OPENBLAS_NUM_THREADS"] = "1"

# A shell starts a background job with Ctrl-C ignored, and what tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark what needs DDS, and start with it, since it takes longest."""
    for item in items:
        folder = item.path.relative_to(ROOT / "test").parts[0]
        if folder in ("ros", "launch_files") or "recorded" in getattr(item, "fixturenames", ()):
            item.add_marker("dds")
    items.sort(key=lambda item: not item.get_closest_marker("dds"))


@pytest.fixture
def own():
    """Register something with `close`, to be closed when the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda thing: stack.enter_context(contextlib.closing(thing))


@pytest.fixture(scope="session")
def domain():
    """A ROS domain for nodes that tests start by hand. No `netmfg swarm` will take it."""
    return claim_domain(avoid_usual=True)


@pytest.fixture(scope="session")
def recorded(tmp_path_factory):
    """A short run on ROS with its bag, in a folder with an awkward name."""
    out = tmp_path_factory.mktemp("runs") / 'l\'été $x: #1 "a"'
    netmfg("swarm", "demo", *sets(robots=3, iterations=4, radius=0.5), "--out", out)
    return out
