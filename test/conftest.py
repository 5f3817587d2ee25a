import os

import pytest
from hypothesis import settings

from netmfg_ros.ros.network import loopback_environment

pytest.register_assert_rewrite("support")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# Nothing that a test starts may leave this host, or meet a developer's nodes in domain 0.
os.environ.update(loopback_environment(), ROS_DOMAIN_ID="61")
