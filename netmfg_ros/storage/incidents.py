"""A fleet's contacts, stops and timeouts, as CSV."""

import csv
from dataclasses import astuple, fields
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import write_text, writing
from netmfg_ros.motion.stops import Incident
from netmfg_ros.storage.table import csv_lines


def read_incidents(path: Path) -> list[Incident]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
        rows = list(csv.reader(line for line in lines if line.endswith("\n")))[1:]
        return [Incident(float(time), int(robot), kind, text) for time, robot, kind, text in rows]
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"{path}: cannot read it: {error}") from error


class IncidentLog:
    """Appends each incident once, though nodes repeat their latest to a restarted monitor."""

    def __init__(self, path: Path) -> None:
        self._path = path
        earlier = read_incidents(path) if path.exists() else []
        self._known = set(earlier)
        heading = [field.name for field in fields(Incident)]
        write_text(path, csv_lines([heading, *map(astuple, earlier)]))

    def add(self, incident: Incident) -> None:
        if incident not in self._known:
            self._known.add(incident)
            with writing(self._path), self._path.open("a", encoding="utf-8") as file:
                file.write(csv_lines([astuple(incident)]))
