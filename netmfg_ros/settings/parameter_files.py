"""Read settings from a ROS parameter file, which may hold other nodes' parameters too."""

import difflib
import logging
from collections.abc import Iterator

from netmfg_ros.settings.document import Entry, check_keys
from netmfg_ros.settings.node_parameters import NODES, OF_ROS, OWN
from netmfg_ros.settings.schema import FIELDS

_BLOCK = "ros__parameters"
_KNOWN = (*FIELDS, *OWN, *OF_ROS)


def _sections(entry: Entry, name: str = "") -> Iterator[tuple[str, Entry]]:
    """Yield each block of parameters, with the last part of its node's name."""
    for key, item in entry.value.items() if isinstance(entry.value, dict) else ():
        if key == _BLOCK:
            yield name, item
        else:
            yield from _sections(item, key.rpartition("/")[2])


def is_parameter_file(document: Entry) -> bool:
    return any(_sections(document)) or "/**" in document.mapping("settings")


def without_foreign(pairs: dict[str, Entry], noun: str) -> dict[str, Entry]:
    """Leave out parameters that seem meant for other nodes. A near miss is refused as a typo."""
    unknown = [key for key in pairs if key not in _KNOWN]
    typos = (key for key in unknown if difflib.get_close_matches(key, _KNOWN, cutoff=0.8))
    check_keys({key: pairs[key] for key in typos}, _KNOWN, noun)
    if unknown:
        logging.getLogger("netmfg").warning(
            "%s: ignoring what netmfg_ros does not know: %.200s",
            pairs[unknown[0]].place,
            ", ".join(unknown),
        )
    return {key: entry for key, entry in pairs.items() if key in _KNOWN}


def read_parameter_file(document: Entry) -> dict[str, Entry]:
    """Return the settings, and any `config`, that the file gives this package's nodes.

    As in ROS, a node's own section overrides a wildcard's.
    """
    shared: dict[str, Entry] = {}
    named: dict[str, Entry] = {}
    ours = [each for each in _sections(document) if each[0] in ("", "*", "**", *NODES)]
    if not ours:
        raise document.error(
            f"this ROS parameter file has no {_BLOCK} under /**, nor under {', '.join(NODES)}"
        )
    for node, block in ours:
        pairs = block.mapping(_BLOCK) if block.value else {}
        pairs = {key: entry for key, entry in pairs.items() if not key.startswith(OF_ROS)}
        if node not in NODES:
            shared |= without_foreign(pairs, "setting")
            continue
        check_keys(pairs, _KNOWN, "setting")
        for key, entry in pairs.items():
            first = named.setdefault(key, entry)
            if key in FIELDS and _written(first) != _written(entry):
                raise entry.error(f"{key} differs from {first.place}. Nodes must agree on it.")
    return {key: entry for key, entry in (shared | named).items() if key in (*FIELDS, "config")}


def _written(entry: Entry) -> object:
    if isinstance(entry.value, dict):
        return {key: _written(item) for key, item in entry.value.items()}
    return entry.value if isinstance(entry.value, str) else list(map(_written, entry.value))
