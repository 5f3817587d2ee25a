"""Resolve settings: the preset, then the file, then single overrides."""

from collections.abc import Iterable
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.settings.consistency import conflicts
from netmfg_ros.settings.document import (
    Entry,
    check_keys,
    parse_document,
    plain_entry,
    read_document,
    suggestion,
)
from netmfg_ros.settings.fleet_outline import fleet_settings
from netmfg_ros.settings.schema import FIELDS, PRESETS, Settings, format_version
from netmfg_ros.settings.shipped_files import shipped_file

Entries = dict[str, Entry]


def load_settings(config: str | Path = "fast", **overrides: object) -> Settings:
    """Return checked settings from a YAML file or a shipped config's name, with overrides."""
    given = {key: plain_entry(value, f"argument {key}") for key, value in overrides.items()}
    return resolve(with_fleet(read_config(config) | given))


def settings_from_text(text: str, name: str) -> Settings:
    """Read settings that a run stored. This loads no game and opens no file that they name."""
    return resolve(_pairs(parse_document(text, name)))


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
    if not path.exists():
        raise InputError(
            f"{config}: no such file, and not a shipped config ({', '.join(PRESETS)})."
            + suggestion(name, PRESETS)
        )
    document = read_document(path)
    keys = document.mapping("settings").keys()
    if keys & {"arena", "defaults", "driving", "simulation"}:
        return {"fleet": Entry(str(path.resolve()), str(path))}
    if keys & {"cases", "vary"}:
        raise InputError(f"{config} is a sweep. Run it with 'netmfg experiment'.")
    return _pairs(document)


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
    value = value.strip()
    quoted = len(value) >= 2 and value[0] == value[-1] and value[0] in "'\""
    return Entry(value[1:-1] if quoted else value, place)


def resolve(entries: Entries) -> Settings:
    if "format_version" in entries:  # before the keys, which a newer format may have added to
        format_version("format_version", entries["format_version"])
    check_keys(entries, FIELDS, "setting")
    chosen = entries.get("preset", Entry("fast", "preset"))
    preset = FIELDS["preset"].metadata["read"]("preset", chosen)
    merged = _preset(preset) | entries | {"preset": chosen}
    settings = Settings(**{key: FIELDS[key].metadata["read"](key, merged[key]) for key in merged})
    for keys, cause in conflicts(settings):
        raise next((entries[key] for key in keys if key in entries), chosen).error(cause)
    return settings


def _preset(name: str) -> Entries:
    path = shipped_file(f"{name}.yaml")
    entries = fleet_settings(name) if name == "arena" else _pairs(read_document(path))
    parent = str(entries["preset"].value)
    return entries if parent == name else _preset(parent) | entries


def _pairs(document: Entry) -> Entries:
    """Return flat pairs, whether they stand bare or in a ROS parameter file."""
    pairs = document.mapping("settings")
    if "/**" not in pairs:
        return pairs
    document.mapping("a ROS parameter file", ["/**"])
    block = pairs["/**"].mapping("/**", ["ros__parameters"])
    if not block:
        raise pairs["/**"].error("/** must hold ros__parameters")
    return block["ros__parameters"].mapping("ros__parameters")
