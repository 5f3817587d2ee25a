"""How a user's other terminals reach a simulation, which talks on 127.0.0.1 only."""

import shlex

from netmfg_ros.common.files import write_text
from netmfg_ros.ros.starting.middleware import is_on_loopback
from netmfg_ros.ros.starting.network import simulated_domains, usual_domain
from netmfg_ros.storage.run_folder import RunFolder

_SCRIPT = """\
# Source this to see the simulation from another terminal of the same host.
# Use a new terminal for real robots afterwards.
{exports}
# A ros2 daemon that is running keeps the settings that it was started with.
if command -v ros2 >/dev/null; then ros2 daemon stop >/dev/null 2>&1 || true; fi
"""


def write_setup_script(folder: RunFolder, environment: dict[str, str]) -> str:
    """Write a script that sets a simulation's variables, and return the line that tells of it."""
    exports = (f"export {name}={shlex.quote(value)}" for name, value in sorted(environment.items()))
    write_text(folder.setup_script, _SCRIPT.format(exports="\n".join(exports)))
    path = shlex.quote(str(folder.setup_script.resolve()))
    return f"To see it from another terminal, first run there: source {path}"


def why_unreachable() -> str:
    """Return the likeliest reason that this terminal does not find a swarm's topic or service."""
    simulations, confined = simulated_domains(), is_on_loopback()
    if confined and usual_domain() in simulations:
        return "This terminal is set up for the simulation. Are the name and the namespace right?"
    causes = [
        "This terminal is set up for a simulation that is not running, and reaches no other host. "
        "For real robots, use a new one."
        if confined
        else "Is the swarm running, with this ROS_DOMAIN_ID and namespace?"
    ]
    if simulations:
        causes.insert(
            0,
            f"This host runs a simulation (ROS_DOMAIN_ID={' and '.join(map(str, simulations))}), "
            "which talks on 127.0.0.1 only. To reach it, first run the 'source' line that it "
            "printed. Otherwise:",
        )
    return " ".join(causes)
