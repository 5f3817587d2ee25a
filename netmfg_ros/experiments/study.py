"""Read a sweep file into the trials that it asks for."""

import hashlib
import itertools
import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.experiments.trial_files import Files, data_files, named_files
from netmfg_ros.games.lookup import module_source
from netmfg_ros.settings.document import Entry, check_keys, read_document, suggestion
from netmfg_ros.settings.drawings.inline import is_block, lists_cells
from netmfg_ros.settings.load import Entries, resolve, with_fleet
from netmfg_ros.settings.schema import ADDED, FIELDS, Settings, format_version, result_values
from netmfg_ros.settings.shipped_files import shipped_file
from netmfg_ros.settings.values import is_nothing, text, whole

PAPER_STUDIES = ("standard", "no_buffer", "failures", "growth", "large_grid", "fixed_temperature")
STUDIES = (*PAPER_STUDIES, "few_moves", "tasks")
MAX_TRIALS = 20_000
Axes = dict[str, list[Entry]]


@dataclass(frozen=True)
class Trial:
    """One run, and where it is drawn: its figure, its row of panels and its line.

    A trial with no row is a baseline, which every row shows.
    """

    settings: Settings
    figure: str
    row: str
    line: str
    data: Files = field(default_factory=dict, compare=False, repr=False)

    @property
    def files(self) -> tuple[Files, Files]:
        """The files that the settings name, and those that their games read."""
        return named_files(self.settings), self.data

    @cached_property
    def key(self) -> str:
        """Return a name that changes whenever the result could, and not when settings are added."""
        values = result_values(self.settings).items()
        said = {key: value for key, value in values if (key, value) not in ADDED.items()}
        digest = hashlib.sha256(json.dumps(said).encode())
        modules = (module_source(task.game) for task in self.settings.all_tasks)
        data = self.data.values() if self.settings.format_version > 1 else ()
        for content in (*named_files(self.settings).values(), *modules, *data):
            digest.update(content)
        return digest.hexdigest()[:20]


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    trials: list[Trial]

    def varied(self) -> list[str]:
        """Return the settings that differ between trials, with the seed last."""
        values = [trial.settings.as_dict() for trial in self.trials]
        keys = [key for key in FIELDS if key != "seed" and len({v[key] for v in values}) > 1]
        return [*keys, "seed"]


def load_study(name: str, *, overrides: Entries, axes: Axes, seeds: Entry | None) -> Study:
    """Read a shipped study or a file. `overrides`, `axes` and `seeds` replace what it says."""
    path = _find(name)
    keys = ("format_version", "title", "seeds", "settings", "vary", "cases")
    document = read_document(path)
    top = document.mapping("a sweep", keys)
    if "format_version" in top:
        format_version("format_version", top["format_version"])
    common = top["settings"].mapping("settings") if "settings" in top else {}
    cases = [case.mapping("a case") for case in top["cases"].items()] if "cases" in top else [{}]
    if not cases:
        raise top["cases"].error("cases is empty")
    outer, inner = _axes(top), [_axes(case) for case in cases]
    if "cases" not in top and outer:  # the last key that varies makes the lines
        inner = [dict([outer.popitem()])]
    for key, values in axes.items():
        for varying in [a for a in (outer, *inner) if key in a] or [outer]:
            varying[key] = values
    for varying in (outer, *inner):
        for key in overrides:
            varying.pop(key, None)
    for given in (
        common,
        overrides,
        *cases,
        *({k: v[0] for k, v in a.items()} for a in (outer, *inner)),
    ):
        if "seed" in given:
            raise given["seed"].error("a sweep takes 'seeds', a count or a list, and not 'seed'")
    chosen = _seeds(seeds or top.get("seeds", Entry("1", document.place)))
    count = _size(outer) * sum(map(_size, inner)) * len(chosen)
    if count > MAX_TRIALS:
        raise document.error(f"this sweep has {count} trials, and the limit is {MAX_TRIALS}")

    trials = []
    for figure in _combinations(outer):
        for case, varying in zip(cases, inner, strict=True):
            fixed = {key: entry for key, entry in case.items() if key not in ("name", "vary")}
            for line in _combinations(varying):
                settings = resolve(with_fleet(common | fixed | figure | line | overrides))
                label = text("name", case["name"]) if "name" in case else _label(settings, fixed)
                place = (label or " ", _label(settings, line)) if line else ("", label or "all")
                data = data_files(settings)
                trials += [
                    Trial(settings.with_seed(seed), _label(settings, figure), *place, data)
                    for seed in chosen
                ]
    if len({(t.figure, t.row, t.line, t.settings.seed) for t in trials}) < len(trials):
        raise document.error("two cases, or two values under vary, are the same or share a name")
    return Study(path.stem, text("title", top["title"]) if "title" in top else path.stem, trials)


def _find(name: str) -> Path:
    path = typed_path(name)
    shipped = name.lower().replace("-", "_")
    if shipped in STUDIES and not path.is_file():
        return shipped_file(f"experiments/{shipped}.yaml")
    if not path.exists():
        raise InputError(
            f"{name}: no such file, and not a shipped study ({', '.join(STUDIES)}, all)."
            + suggestion(shipped, STUDIES)
        )
    return path


def _axes(pairs: Entries) -> Axes:
    varying = pairs["vary"].mapping("vary") if "vary" in pairs else {}
    check_keys(varying, FIELDS, "setting")
    for key, entry in varying.items():
        if not entry.items():
            raise entry.error(f"{key} has no values to vary over")
    return {key: entry.items() for key, entry in varying.items()}


def _size(axes: Axes) -> int:
    return math.prod(map(len, axes.values()))


def _combinations(axes: Axes) -> list[Entries]:
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _seeds(entry: Entry) -> list[int]:
    if isinstance(entry.value, list) and entry.value:
        return sorted({whole(0, 2**53)("seeds", item) for item in entry.value})
    return list(range(whole(1, MAX_TRIALS)("seeds", entry)))


def _label(settings: Settings, keys: Entries) -> str:
    values = settings.as_dict()
    # A drawing goes by the name that it was given.
    drawn = {key: keys[key] for key in keys.keys() & {"shape", "walls", "field"}}
    values |= {
        key: e.value
        for key, e in drawn.items()
        if not (lists_cells(e) or is_block(e) or is_nothing(e))
    }
    return ", ".join(f"{key} {values[key]}" for key in keys)
