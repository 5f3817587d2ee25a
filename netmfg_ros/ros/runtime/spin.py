"""Runs one node from rclpy's start to its shutdown."""

import contextlib
import faulthandler
import os
import signal
import sys
from collections.abc import Callable, Iterator
from typing import Any

import rclpy
from rclpy.context import Context
from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.shutdown_timeouts import teardown_limit
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.ros.runtime.distributions import DistributionCheck
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.teardown import take_down


def make_executor(kind: str) -> Executor:
    """Return the events executor, which is several times quicker, if wanted and installed.

    Drive it with `spin_once`: its `spin` hangs at full CPU once idle.
    """
    if kind == "events":
        with contextlib.suppress(ImportError):
            from rclpy.experimental.events_executor import EventsExecutor

            return EventsExecutor()
    return SingleThreadedExecutor()


def _can_log() -> bool:
    """Say whether ROS can write its log file. It refuses to start if it cannot."""
    home = os.environ.get("ROS_HOME") or "~/.ros"
    folder = os.environ.get("ROS_LOG_DIR") or f"{home}/log"
    if folder.startswith("~") and not os.environ.get("HOME"):
        return False
    try:
        typed_path(folder).mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(typed_path(folder), os.W_OK)


@contextlib.contextmanager
def ros_context(
    arguments: list[str] | None = None, context: Context | None = None
) -> Iterator[None]:
    """Start rclpy without its signal handlers, which would end it before we have saved."""
    if not _can_log():
        given = sys.argv if arguments is None else arguments
        arguments = [*given, "--ros-args", "--disable-external-lib-logs"]
    try:
        rclpy.init(args=arguments, context=context, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS could not start: {error}") from error
    try:
        yield
    finally:
        rclpy.try_shutdown(context=context)


def _bound_teardown() -> None:
    """Have this process print where its threads stand, and end, if it is still here before long.

    Call it once all is saved. Both happen in C, so they work in a process that is deadlocked.
    """
    faulthandler.register(signal.SIGALRM, all_threads=True, chain=True)
    signal.alarm(teardown_limit())


def spin(make: Callable[[], SwarmNode], should_stop: Callable[[], Any]) -> None:
    with ros_context():
        node = make()
        executor = make_executor(node.executor_kind)
        executor.add_node(node)
        distributions = DistributionCheck(node)
        orderly = False
        try:
            while not (node.done or should_stop()):
                executor.spin_once(timeout_sec=node.idle_time())
                node.turn()
                distributions.poll(node.now)
            node.drain(lambda: executor.spin_once(timeout_sec=0.01))
            orderly = True
        finally:
            try:
                node.close()
                if orderly:
                    _bound_teardown()
            finally:
                take_down(node, executor)
