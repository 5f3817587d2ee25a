"""What the doctor makes of a robot's sensor, from what its driver says in `diagnostics`."""

from collections.abc import Iterator

from netmfg_ros.motion.checkup.finding import Finding

_LEAST_REPEATS = 3


def review_sensor(topic: str, said: dict[str, str]) -> Iterator[Finding]:
    reading, repeats = said.get("reading", "nan"), said.get("sensor_unvaried", "")
    if said["sensor"]:
        yield Finding(said["sensor"])
    elif reading == "nan":
        yield Finding(f"its sensor on {topic} is silent: nothing has come yet")
    elif repeats.isdecimal() and int(repeats) >= _LEAST_REPEATS:
        yield Finding(
            f"its sensor on {topic} has only ever read {reading:.6}. It is stuck, unless it has no "
            "noise. Check that a change shows",
            "warning",
        )
