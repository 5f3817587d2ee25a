"""Resolve settings: the preset, then the file, then single overrides."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.games.picture import Picture
from netmfg_ros.settings import grid_settings
from netmfg_ros.settings.consistency import conflicts, suits_camps
from netmfg_ros.settings.document import (
    Entry,
    check_keys,
    parse_document,
    plain_entry,
    read_document,
    suggestion,
)
from netmfg_ros.settings.fleet_outline import fleet_settings
from netmfg_ros.settings.parameter_files import is_parameter_file, read_parameter_file
from netmfg_ros.settings.releases import warn_of_release
from netmfg_ros.settings.schema import (
    ADDED,
    FIELDS,
    FORMAT_VERSION,
    PRESETS,
    Settings,
    format_version,
)
from netmfg_ros.settings.shipped_files import FLEETS, shipped_file
from netmfg_ros.settings.values import text

Entries = dict[str, Entry]


def load_settings(config: str | Path = "fast", **overrides: object) -> Settings:
    """Return checked settings from a YAML file or a shipped config's name, with overrides."""
    given = {key: plain_entry(value, f"argument {key}") for key, value in overrides.items()}
    settings = resolve(with_fleet(read_config(config) | given))
    warn_of_release({typed_path(config): settings})
    return settings


def settings_from_text(text: str, name: str) -> Settings:
    """Read settings that a run stored. This loads no game and opens no file that they name."""
    return resolve(_pairs(parse_document(text, name)), open_files=False)


def stored_settings(path: Path) -> Settings:
    """Read a run's config.yaml, which is complete, so the files that it names may be gone."""
    return resolve(_pairs(read_document(path)))


def read_config(config: str | Path) -> Entries:
    """Return what a file or a shipped config sets. A fleet file serves as a config too."""
    if config == "":
        return {}
    path = typed_path(config)
    name = str(config).lower()
    if name in PRESETS and not path.is_file():
        return {"preset": Entry(name, name)}
    if name in FLEETS and not path.is_file():
        return {"fleet": Entry(name, name)}
    if not path.exists():
        shipped = list(dict.fromkeys([*PRESETS, *FLEETS]))
        raise InputError(
            f"{config}: no such file, and not a shipped config ({', '.join(shipped)})."
            + suggestion(name, shipped)
        )
    document = read_document(path)
    if is_parameter_file(document):
        return _over_its_config(read_parameter_file(document))
    pairs = document.mapping("settings")
    if pairs.keys() & {"arena", "defaults", "driving", "simulation"}:
        return {"fleet": Entry(str(path.resolve()), str(path))}
    if pairs.keys() >= {"image", "resolution"}:
        raise InputError(f"{config} is a Nav2 map. Give it as a setting: --set walls={config}")
    if pairs.keys() & {"cases", "vary"}:
        raise InputError(f"{config} is a sweep. Run it with 'netmfg experiment'.")
    return pairs


def with_fleet(entries: Entries) -> Entries:
    """Lay `entries` over the settings of the fleet file that they name, if they do."""
    name = FIELDS["fleet"].metadata["read"]("fleet", entries.get("fleet", Entry("", "")))
    return fleet_settings(name) | entries if name else entries


def assignments(written: Iterable[str], flag: str = "--set") -> Entries:
    """Read the values of `--set KEY=VALUE`. A later one replaces an earlier one."""
    entries = {}
    for item in written:
        key, equals, value = item.partition("=")
        if not equals:
            raise InputError(f"{flag} {item}: write it as KEY=VALUE")
        entries[key.strip().lower()] = argument_entry(value, f"{flag} {item}")
    return entries


def argument_entry(value: str, place: str) -> Entry:
    """Wrap a command-line value, without the quotes that a shell may have left on it."""
    if "\n" in value.strip() and value.lstrip()[0] not in "'\"":
        return Entry(value, place.splitlines()[0])  # a drawing's first row may begin with spaces
    value = value.strip()
    quoted = len(value) >= 2 and value[0] == value[-1] and value[0] in "'\""
    return Entry(value[1:-1] if quoted else value, place)


def resolve(entries: Entries, *, open_files: bool = True) -> Settings:
    version = FORMAT_VERSION
    if "format_version" in entries:  # before the keys, which a newer format may have added to
        version = format_version("format_version", entries["format_version"])
    check_keys(entries, FIELDS, "setting")
    chosen = entries.get("preset", Entry("fast", "preset"))
    preset = _preset(FIELDS["preset"].metadata["read"]("preset", chosen))
    if version == 1:  # its numbers must not change when a preset takes up something new
        preset = {key: entry for key, entry in preset.items() if key not in ADDED}
    merged = preset | entries | {"preset": chosen}
    plain = [key for key in merged if key not in (*grid_settings.KEYS, "format_version")]
    values = {key: FIELDS[key].metadata["read"](key, merged[key]) for key in plain}
    settings = Settings(format_version=version, **values)
    drawn = grid_settings.GridSettingsReader(settings, open_files=open_files)
    settings = replace(settings, **drawn.read(merged, length_given="iterations" in entries))
    settings = _adapt_preset(settings, entries)
    for keys, cause in conflicts(settings):
        raise next((entries[key] for key in keys if key in entries), chosen).error(cause)
    return settings


def _adapt_preset(settings: Settings, given: Entries) -> Settings:
    """Have what came from the preset give way to what was `given`."""
    if "game" not in given and "shape" in given and settings.shape:
        settings = replace(settings, game="shape")
    if "shape" not in given and settings.game != "shape":
        settings = replace(settings, shape=Picture())
    if "adoption" not in given and not suits_camps(settings):
        settings = replace(settings, adoption="softmax")
    return settings


def stored_version(stored: Iterable[Path]) -> Entries:
    """Return the oldest `format_version` of these configs, for settings that go on with them."""
    versions = [stored_settings(path).format_version for path in stored if path.is_file()]
    return {"format_version": Entry(str(min(versions)), "stored settings")} if versions else {}


def _preset(name: str) -> Entries:
    path = shipped_file(f"{name}.yaml")
    entries = fleet_settings(name) if name == "arena" else _pairs(read_document(path))
    parent = str(entries["preset"].value)
    return entries if parent == name else _preset(parent) | entries


def _pairs(document: Entry) -> Entries:
    """Return flat pairs, whether they stand bare or in a ROS parameter file."""
    if is_parameter_file(document):
        return read_parameter_file(document)
    return document.mapping("settings")


def _over_its_config(pairs: Entries) -> Entries:
    """Lay parameters over the `config` that they name. A dump has every setting already."""
    base = pairs.pop("config", None)
    if not (base and base.value) or pairs.keys() >= FIELDS.keys() - ADDED.keys():
        return pairs
    beside = base.folder / typed_path(name := text("config", base))
    try:
        return read_config(beside if beside.is_file() else name) | pairs
    except RecursionError:
        raise base.error("config leads back to this file") from None
