"""Imports run one way, as docs/architecture.md lists the packages."""

import ast
import re

from support.runs import ROOT

SOURCE = ROOT / "netmfg_ros"


def imports():
    for file in SOURCE.glob("*/**/*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in [node.module] if isinstance(node, ast.ImportFrom) else names:
                yield file.relative_to(SOURCE), name.split(".")


def test_a_package_imports_only_those_below_it():
    code = (ROOT / "docs/architecture.md").read_text().partition("## Code")[2]
    order = re.findall(r"^\| `(\w+)` \|", code, re.MULTILINE)
    assert set(order) == {file.parent.name for file in SOURCE.glob("*/__init__.py")}
    upward = [
        (str(file), name)
        for file, name in imports()
        if name[0] == "netmfg_ros" and order.index(name[1]) < order.index(file.parts[0])
    ]
    assert upward == []


def test_only_ros_imports_rclpy():
    assert {file.parts[0] for file, name in imports() if name[0] == "rclpy"} == {"ros"}
