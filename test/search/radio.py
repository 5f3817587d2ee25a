"""A network that loses, delays and repeats messages between chosen hosts."""

from dataclasses import dataclass


@dataclass(eq=False)
class Impairment:
    """It acts on `links`, which are pairs of a sending and a receiving host.

    Each copy is late by `delay`, and by up to `jitter` more, so copies may overtake each other.
    """

    links: set
    loss: float = 0.0
    delay: float = 0.0
    jitter: float = 0.0
    repeats: float = 0.0


class Radio:
    """A `Network`. With no impairment, each message takes `latency`."""

    def __init__(self, rng, latency):
        self.impairments = []
        self._random, self._healthy = rng.random, (latency,)

    def is_clear(self, sender, receiver):
        return not any((sender, receiver) in each.links for each in self.impairments)

    def __call__(self, sender, receiver):
        delays, random = self._healthy, self._random
        for each in self.impairments:
            if (sender, receiver) in each.links:
                if random() < each.repeats:
                    delays = [*delays, *delays]
                kept = (delay for delay in delays if random() >= each.loss)
                delays = [delay + each.delay + each.jitter * random() for delay in kept]
        return delays
