import contextlib
import os

import pytest
from hypothesis import settings
from support.runs import netmfg, sets

from netmfg_ros.ros.network import claim_domain, loopback_environment

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# Nothing that a test starts may leave this host, or meet a developer's nodes in domain 0.
os.environ.update(loopback_environment(), ROS_DOMAIN_ID="61")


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
