"""The files in test/promises, which releases wrote."""

import csv

import numpy as np
import yaml

from support.runs import ROOT

RELEASE_0_1, RELEASE_0_2 = RELEASES = sorted((ROOT / "test/promises").glob("release_*"))


def promised(section):
    """Return a section of interface.yaml as (release, name, value), of each release that has it."""
    return [
        (release, name, value)
        for release in RELEASES
        for name, value in interface(release).get(section, {}).items()
    ]


def interface(release):
    return yaml.safe_load((release / "interface.yaml").read_text())


def short(value):
    """Name a test's parameter."""
    if hasattr(value, "relative_to"):
        return str(value.relative_to(ROOT / "test/promises"))
    return value if isinstance(value, str) and len(value) < 30 else ""


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def assert_same_numbers(now, then):
    """Compare every column that was stored. Only the last bits may depend on the processor."""
    assert len(now) == len(then) > 0
    for name in then[0]:
        values = [[float(row[name] or "nan") for row in rows] for rows in (now, then)]
        np.testing.assert_allclose(*values, rtol=1e-9, atol=1e-9, err_msg=name)
