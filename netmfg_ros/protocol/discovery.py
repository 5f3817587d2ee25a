"""Which endpoints nodes must have discovered before a run starts, lest first messages be lost."""

from collections.abc import Collection, Iterator, Mapping

from netmfg_ros.settings.schema import Settings

Links = Mapping[str, int]
"""What `Port.links` counts."""


def needed_links(
    settings: Settings, has_inbox: Collection[bool], observers: Collection[str]
) -> dict[str, int]:
    """`has_inbox` has an entry for each agent. If any has none, all listen to the tables."""
    agents, inboxes = len(has_inbox), sum(has_inbox)
    monitor, recorder = int("monitor" in observers), int("recorder" in observers)
    keeper = int(settings.base_station or "scribe" in observers)
    needed = {
        "inbox publishers": inboxes - 1 + settings.base_station,
        "inbox subscribers": inboxes - 1,
    }
    if settings.base_station:
        listeners = recorder + agents * (inboxes < agents)
        for topic in ("broadcasts", "news")[: 1 + (settings.rule == "camps")]:
            needed |= {f"{topic} publishers": agents, f"{topic} subscribers": listeners}
    return needed | {
        "adoptions publishers": agents,
        "adoptions subscribers": monitor + recorder,
        "steps publishers": agents,
        "steps subscribers": keeper + recorder,
        "beliefs publishers": agents,
        "beliefs subscribers": keeper + recorder,
        "policies publishers": agents if settings.base_station else keeper,
        "policies subscribers": monitor + recorder,
        "state publishers": keeper,
        "task publishers": keeper,
        "metrics publishers": monitor,
    }


def unmatched(needed: Links, nodes: Mapping[str, Links]) -> Iterator[str]:
    """Describe each node that has not found all that is `needed` on the topics that it uses."""
    for name, links in nodes.items():
        if short := [link for link in needed if links.get(link, needed[link]) < needed[link]]:
            yield f"{name} has found {links[short[0]]} of {needed[short[0]]} {short[0]}"
