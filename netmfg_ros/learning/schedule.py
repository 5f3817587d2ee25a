"""When things happen in an iteration. The headless run and the nodes all follow this."""

from dataclasses import dataclass

from netmfg_ros.settings.schema import Settings


@dataclass(frozen=True)
class Schedule:
    """An iteration is `sampling` steps, then `evaluation` steps, then `rounds` steps.

    Something that happens "at tick t" does so after the reward of step t - 1 and
    before the action of step t.
    """

    iterations: int
    sampling: int
    evaluation: int
    rounds: int
    central: bool
    #: Whether there is a round at every tick but the first of an iteration.
    every_step: bool = False

    @classmethod
    def of(cls, settings: Settings) -> "Schedule":
        networked = settings.architecture == "networked" and settings.learn
        return cls(
            iterations=settings.iterations,
            # One step more, so that the last transition's a' comes from the same policy.
            sampling=settings.sample_steps * settings.steps_per_sample + 1,
            evaluation=settings.evaluation_steps if networked else 0,
            rounds=settings.communication_rounds if networked else 0,
            central=settings.architecture == "central" and settings.learn,
            every_step=settings.rounds_at_every_step,
        )

    @property
    def length(self) -> int:
        return self.sampling + self.evaluation + self.rounds

    @property
    def exchanges(self) -> int:
        """How many rounds an iteration has."""
        return self.length - 1 if self.every_step else self.rounds

    @property
    def ticks(self) -> int:
        return self.iterations * self.length

    def stretches(self) -> list[int]:
        """Return the lengths of the runs of steps between which a policy may change."""
        if self.every_step:
            return [1] * self.length
        return [steps for steps in (self.sampling, self.evaluation, *[1] * self.rounds) if steps]

    def ends_iteration(self, tick: int) -> bool:
        return tick > 0 and tick % self.length == 0

    def is_exchange(self, tick: int) -> bool:
        """Say whether policies are broadcast and adopted at this tick."""
        if self.central:
            return self.ends_iteration(tick)
        return tick % self.length >= self.length - self.exchanges


def temperature(settings: Settings, iteration: int) -> float:
    """Return τ_k. The annealed one stops at 1e-300, where it would underflow to 0."""
    if not isinstance(settings.temperature, str):
        return settings.temperature
    return 10.0 ** max(4 + (iteration + 9) // 10 - (settings.iterations + 8) // 10, -300)
