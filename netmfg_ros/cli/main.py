"""Parses the command line, and turns errors into messages and exit codes."""

import argparse
import errno
import importlib
import os
import re
import signal
import sys
from collections.abc import Sequence

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.streams import steady_streams
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.common.version import SIGNATURE


def _add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="override one setting"
    )


def _add_output(parser: argparse.ArgumentParser, *, resume: bool) -> None:
    parser.add_argument(
        "--out",
        type=typed_path,
        metavar="DIR",
        help="the output folder (default: a new one under runs/)",
    )
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--overwrite", action="store_true", help="replace what --out holds")
    if resume:
        either.add_argument("--resume", action="store_true", help="go on with the run in --out")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="netmfg", description="A robot swarm that learns a mean-field game on line."
    )
    parser.add_argument("--version", action="version", version=SIGNATURE)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, about: str, *, config: bool = False) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about)
        if config:
            sub.add_argument(
                "config",
                metavar="CONFIG",
                help="a config or fleet file, or demo, fast, paper, arena, shape or robotarium",
            )
            _add_settings(sub)
        return sub

    _add_output(command("simulate", "run one swarm without ROS", config=True), resume=True)
    _add_output(command("swarm", "run one swarm on ROS 2 nodes", config=True), resume=True)
    watch = command("watch", "watch and record a swarm that has no base station", config=True)
    _add_output(watch, resume=True)
    check = command("check", "validate settings and print them resolved", config=True)
    check.add_argument(
        "--floor", metavar="LENGTHxBREADTH", help="say what grids fit so many metres, as in 3.2x2"
    )

    experiment = command("experiment", "run many settings and seeds, and draw the figures")
    experiment.add_argument(
        "study",
        metavar="NAME_OR_FILE",
        help="a sweep file, standard, no_buffer, failures, growth, large_grid, "
        "fixed_temperature, all (those six), few_moves or tasks",
    )
    _add_settings(experiment)
    experiment.add_argument(
        "--vary", action="append", default=[], metavar="KEY=A,B", help="replace a key's values"
    )
    experiment.add_argument("--seeds", metavar="N", help="run seeds 0 to N - 1")
    _add_output(experiment, resume=False)
    where = experiment.add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", help="worker processes (default: one per core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")

    export = command("export", "write a fleet's run as files to upload to a test bed")
    export.add_argument("testbed", choices=["robotarium"])
    export.add_argument("config", metavar="FLEET", help="a fleet file, or robotarium")
    _add_settings(export)
    export.add_argument("--out", type=typed_path, metavar="DIR", required=True)
    export.add_argument("--overwrite", action="store_true", help="replace an export in --out")

    report = command("report", "make one offline HTML page from a run folder or a bag")
    report.add_argument("source", type=typed_path, metavar="DIR_OR_BAG")
    report.add_argument(
        "--out", type=typed_path, metavar="FILE", help="default: report.html in the folder"
    )

    echo = command("echo", "print a topic with named fields, live or from a bag")
    echo.add_argument("topic", metavar="TOPIC", help="such as metrics, or /lab/world/state")
    echo.add_argument("--bag", type=typed_path, help="read this bag or run folder, and not ROS")
    echo.add_argument("--once", action="store_true", help="print one message, and end")
    for sub in (report, echo):
        sub.add_argument("--run", metavar="N", help="which of a bag's runs, counted from 1")

    repair = command("repair", "copy a bag that was cut short into a standard one")
    repair.add_argument("source", type=typed_path, metavar="BAG")
    repair.add_argument("--out", type=typed_path, metavar="DIR", help="default: BAG_repaired")

    doctor = command("doctor", "check a live fleet before it moves", config=True)
    doctor.add_argument(
        "--wait", default="10", metavar="SECONDS", help="how long to wait for news (10)"
    )
    doctor.add_argument(
        "--nudge", action="store_true", help="also turn each robot, and drive it 6 cm and back"
    )
    world = command("world", "pause, step or resume a running swarm, or stop every robot")
    world.add_argument("request", choices=["pause", "step", "resume", "stop", "release"])
    for sub in (doctor, world, echo, watch):
        sub.add_argument("--namespace", default="", help="the swarm's namespace")
    return parser


def _interrupt(number: int, _frame: object) -> None:
    raise KeyboardInterrupt(number)


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments, extra = parser.parse_known_args(argv)
    if extra:
        hint = ". Put --set before each KEY=VALUE" if re.match(r"\w+:?=", extra[0]) else ""
        parser.error(f"unrecognized arguments: {' '.join(extra)}{hint}")
    steady_streams(output_matters=arguments.command in ("check", "echo"))
    previous = signal.signal(signal.SIGTERM, _interrupt)
    try:
        importlib.import_module(f"netmfg_ros.cli.{arguments.command}").run(arguments)
    except (InputError, RunError) as error:
        print(f"netmfg: {error}", file=sys.stderr)
        return error.exit_code
    except KeyboardInterrupt as stop:
        print("netmfg: interrupted", file=sys.stderr)
        return 128 + (stop.args[0] if stop.args else int(signal.SIGINT))
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.ENOSPC):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or the flush at exit would fail again
        if error.errno == errno.EPIPE:
            return 0  # the reader has all that it wants, as with `head`
        print(f"netmfg: {error}", file=sys.stderr)
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
