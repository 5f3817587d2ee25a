"""Which arguments of an including file reach ours. No node is started."""

import logging

import pytest

pytest.importorskip("launch.actions", reason="needs ROS 2's launch")

from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    SetLaunchConfiguration,
    TimerAction,
)
from launch.event_handlers import OnShutdown
from launch.logging import get_logger

from launch import LaunchDescription, LaunchDescriptionSource, LaunchService
from netmfg_ros.ros.starting import arguments, launching


def include(*actions, **passed):
    source = LaunchDescriptionSource(LaunchDescription(actions))
    return IncludeLaunchDescription(source, launch_arguments=passed.items())


def declare(name, value):
    return DeclareLaunchArgument(name, default_value=value)


def at_run_time(action):
    return OpaqueFunction(function=lambda _: [action])


class Launch:
    def __init__(self, caplog):
        self.settings, self._caplog = None, caplog

    def ours(self, **passed):
        def start(settings, _):
            self.settings = settings
            return []

        source = LaunchDescriptionSource(launching.describe(arguments.SWARM, start))
        return IncludeLaunchDescription(source, launch_arguments=passed.items())

    def run(self, *actions, **typed):
        """Run a top file as `ros2 launch` does, and return the warnings and errors."""
        service = LaunchService(argv=[f"{name}:={value}" for name, value in typed.items()])
        service.include_launch_description(LaunchDescription([include(*actions, **typed)]))
        loggers = [get_logger(name) for name in ("netmfg", "launch")]
        for logger in loggers:
            logger.addHandler(self._caplog.handler)
        service.run()
        for logger in loggers:
            logger.removeHandler(self._caplog.handler)
        return "\n".join(r.getMessage() for r in self._caplog.records if r.levelno > logging.INFO)


@pytest.fixture
def launch(caplog):
    return Launch(caplog)


@pytest.mark.parametrize(
    ("parent", "typed"),
    [
        (lambda ours: [ours(seed="7")], {}),
        (lambda ours: [ours()], {"seed": "7"}),
        (lambda ours: [declare("seed", "1"), ours(seed="7")], {}),
        (lambda ours: [include(ours(), seed="7")], {}),
        (lambda ours: [SetLaunchConfiguration("seed", "7"), ours()], {}),
        (lambda ours: [GroupAction([ours()], launch_configurations={"seed": "7"})], {}),
        (lambda ours: [GroupAction([include(declare("seed", "1"))]), ours()], {"seed": "7"}),
        (lambda ours: [at_run_time(ours(seed="7"))], {}),
        (lambda ours: [at_run_time(ours())], {"seed": "7"}),
        (
            lambda ours: [declare("seed", "1"), TimerAction(period=0.0, actions=[ours(seed="7")])],
            {},
        ),
    ],
)
def test_what_is_in_scope_is_used(launch, parent, typed):
    assert launch.run(*parent(launch.ours), **typed) == ""
    assert launch.settings.seed == 7


def test_a_group_that_does_not_forward_hides_the_rest(launch):
    assert launch.run(GroupAction([launch.ours()], forwarding=False), seed="7") == ""
    assert launch.settings.seed == 0


@pytest.mark.parametrize("other", [lambda: declare("seed", "7"), lambda: include(seed="7")])
def test_another_files_argument_is_left_to_it_with_a_warning(launch, other):
    assert "not using seed:=7" in launch.run(other(), launch.ours())
    assert launch.settings.seed == 0


@pytest.mark.parametrize(
    "hidden", [at_run_time, lambda ours: RegisterEventHandler(OnShutdown(on_shutdown=[ours]))]
)
def test_an_include_that_cannot_be_seen_takes_all_with_a_warning(launch, hidden):
    assert "using seed:=7, which may" in launch.run(declare("seed", "7"), hidden(launch.ours()))
    assert launch.settings.seed == 7


@pytest.mark.parametrize(
    ("parent", "typed"),
    [
        (lambda ours: [declare("start_paused", "true"), ours()], {}),
        (lambda ours: [declare("start_paused", "false"), ours()], {"start_paused": "True"}),
        (lambda ours: [declare("start_paused", "true"), include(at_run_time(ours()))], {}),
        (lambda ours: [SetLaunchConfiguration("start_paused", "true"), ours()], {}),
        (lambda ours: [include(start_paused="true"), ours()], {}),
    ],
)
def test_start_paused_is_never_dropped(launch, parent, typed):
    launch.run(*parent(launch.ours), **typed)
    assert launch.settings.start_paused


def test_another_files_start_paused_cannot_undo_the_configs(launch, tmp_path):
    (config := tmp_path / "paused.yaml").write_text("start_paused: true\n")
    launch.run(declare("start_paused", "false"), launch.ours(config=str(config)))
    assert launch.settings.start_paused


@pytest.mark.parametrize("name", ["start_pause", "startPaused", "paused"])
def test_a_misspelt_start_paused_is_refused(launch, name):
    assert "Did you mean 'start_paused'?" in launch.run(launch.ours(**{name: "true"}))
    assert launch.settings is None


def test_a_simulators_own_paused_is_no_misspelling(launch):
    assert launch.run(include(declare("paused", "true")), launch.ours()) == ""
    assert not launch.settings.start_paused
