"""Renders the HTML templates. Pages embed all they need, and escape all text."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined


def render(template: str, **values: object) -> str:
    pages = Environment(
        loader=PackageLoader("netmfg_ros.report"), autoescape=True, undefined=StrictUndefined
    )
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    pages.filters["embedded"] = lambda png: (
        "data:image/png;base64," + base64.b64encode(png).decode()
    )
    return pages.get_template(template).render(values)
