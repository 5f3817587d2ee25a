"""What a finished sweep leaves: tidy CSV files, figures and one page."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from netmfg_ros.analysis.metrics import (
    MEASURES,
    TASK_MEASURES,
    Row,
    steps_to_place,
    steps_to_settle,
)
from netmfg_ros.common.files import replacing, write_text
from netmfg_ros.experiments.study import Study, Trial
from netmfg_ros.report.pages import render
from netmfg_ros.report.plots import TITLES, Curve, study_panels
from netmfg_ros.settings.schema import result_values
from netmfg_ros.storage.table import csv_lines

Results = list[tuple[Trial, list[Row]]]
_TAIL = 10
"""Iterations at the end of a run that are averaged into its final figures."""


def write_study(study: Study, results: Results, path: Path) -> None:
    _write_tables(study, results, path)
    grouped: dict[str, dict[tuple[str, str], list[list[Row]]]] = defaultdict(dict)
    for trial, rows in results:
        grouped[trial.figure].setdefault((trial.row, trial.line), []).append(rows)
    figures = []
    for number, (name, lines) in enumerate(grouped.items(), start=1):
        title = f"{study.title}: {name}" if name else study.title
        image = study_panels(title, _rows_of_curves(lines))
        stem = re.sub(r"[^a-z0-9.]+", "_", f"{number} {name}".lower())[:80].strip("_")
        with replacing(path / f"figure_{stem}.png") as file:
            file.write(image)
        placing = any(not math.isnan(_final(runs[0], "misplaced_share")) for runs in lines.values())
        shown = ("mean_reward", *TASK_MEASURES) if placing else MEASURES
        goal = "get within 5 % and stay" if placing else "reach 0.9 and stay"
        table = [
            _table_line(
                " ".join(key).strip(), runs, shown, steps_to_place if placing else steps_to_settle
            )
            for key, runs in lines.items()
        ]
        heading = [*(TITLES[each] for each in shown), f"Seeds that {goal}"]
        figures.append({"title": name, "png": image, "heading": heading, "lines": table})
    varied = study.varied()
    common = result_values(study.trials[0].settings)
    page = render(
        "study.html",
        title=study.title,
        figures=figures,
        tail=_TAIL,
        settings={key: "varies" if key in varied else value for key, value in common.items()},
    )
    write_text(path / "report.html", page)


def _final(rows: list[Row], name: str) -> float:
    return float(np.mean([row.get(name, math.nan) for row in rows[-_TAIL:]]))


def _write_tables(study: Study, results: Results, path: Path) -> None:
    varied = study.varied()
    names = list(dict.fromkeys(name for _, rows in results for name in rows[0]))
    # `robots` is a metric too: the number present, which may differ from the setting.
    heading = ["case", *("robots_setting" if key in names else key for key in varied)]
    tidy: list[list[object]] = [[*heading, *names]]
    finals: list[list[object]] = [
        [*heading, *MEASURES, "steps_to_settle", *TASK_MEASURES, "steps_to_place"]
    ]
    for trial, rows in results:
        values = trial.settings.as_dict()
        labels = [f"{trial.row} {trial.line}".strip(), *(values[key] for key in varied)]
        tidy += [[*labels, *(row.get(name, math.nan) for name in names)] for row in rows]
        finals.append([*labels, *(_final(rows, name) for name in MEASURES), steps_to_settle(rows)])
        finals[-1] += [*(_final(rows, name) for name in TASK_MEASURES), steps_to_place(rows)]
    write_text(path / "results.csv", csv_lines(tidy))
    write_text(path / "summary.csv", csv_lines(finals))


def _rows_of_curves(lines: dict[tuple[str, str], list[list[Row]]]) -> dict[str, list[Curve]]:
    rows: dict[str, list[Curve]] = defaultdict(list)
    for (row, line), runs in lines.items():
        metrics = {
            name: np.array([[r.get(name, math.nan) for r in run] for run in runs])
            for name in ("steps", *TITLES)
        }
        rows[row].append(Curve(line, metrics, baseline=not row))
    baselines = rows.pop("", [])
    return {row: curves + baselines for row, curves in rows.items()} or {"": baselines}


def _table_line(
    label: str,
    runs: list[list[Row]],
    shown: tuple[str, ...],
    goal: Callable[[list[Row]], int | None],
) -> list[object]:
    finals = [[_final(rows, name) for rows in runs] for name in shown]
    settled = [steps for rows in runs if (steps := goal(rows))]
    return [
        label,
        len(runs),
        *(f"{np.mean(values):.3f} ± {np.std(values):.3f}" for values in finals),
        len(settled),
        f"{min(settled)} to {max(settled)}" if settled else "",
    ]
