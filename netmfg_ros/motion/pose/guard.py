"""Decides whether a robot's pose can be believed, by comparing it with the robot's commands."""

import cmath
import math
from collections.abc import Callable

from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Command, Pose, Vector
from netmfg_ros.motion.pose.agreement import Agreement, Step
from netmfg_ros.motion.pose.commanded import CommandLog, Motion
from netmfg_ros.motion.pose.lateness import Lag, StampDelay
from netmfg_ros.motion.pose.plausibility import fault_at_rest
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.stops import Fault, Stop

LONGEST_ALLOWANCE = 0.35
"""Seconds of lag, beyond what the fleet file says, for which the robot's motion is predicted."""
_GAP = 0.28
"""Seconds without a pose or a control step, over which commands and poses are not compared."""
_LATCH_DELAY = {Stop.LATE: 2.0}
"""Seconds for which a passing fault only holds the robot. For the others it is half a second."""
_FROZEN_PATH, _FROZEN_SWING, _FROZEN_SECONDS = 0.05, 0.5, 0.25
_LARGEST_TURN = 0.6
_DOUBT = 0.06
_MOST_INTERRUPTIONS = 50
_SAME_PLACE = 0.03
_RESTED = 0.3
_OFF_THE_FLOOR = 1.0
"""Metres outside the arena, beyond which a place is in nobody's way."""


class PoseGuard:
    """Call `hear` with every pose, and `check` and then `commanded` at every control step.

    `fault` says why the robot must stand. Once it is `latched`, only `release` clears it. While
    there is a fault, `belief` is where the robot probably is, and within how many metres.
    """

    def __init__(self, fleet: Fleet, robot: int, owner_at: Callable[[Pose], int | None]) -> None:
        settings = fleet.settings
        self.expected = fleet.starts[robot]
        self.log = CommandLog()
        self._arena, self._body, self._owner_at = fleet.arena, fleet.bodies[robot], owner_at
        self._usual_lag = settings.command_delay + settings.period / 2
        self.longest_lag = self._usual_lag + LONGEST_ALLOWANCE
        self._horizon, self._gap = settings.horizon(self._body), max(_GAP, 2.5 * settings.period)
        self._tolerance = min(max(0.045, 0.6 * settings.margin), 0.07)
        self._largest_correction = settings.largest_correction
        self._agreement, self._delay = Agreement(self._tolerance), StampDelay(slews=True)
        self._lag = Lag(self.log, self._usual_lag)
        self.newest: tuple[float, Sighting] | None = None
        self._judged = self._checked = self._since = self._moved = -math.inf
        self._good: tuple[float, Pose] | None = None
        self._corrections, self._timeout = 0.0, settings.pose_timeout
        self._period, self._rolls_until = settings.period, -math.inf
        self.belief: tuple[Pose, float] | None = None
        #: From a release until the self-test is passed, the belief that the fault left.
        self._trusted: tuple[Pose, float] | None = None
        self.verified = False
        self.release()

    def release(self) -> None:
        """Start afresh. The pose must agree with a self-test before the robot drives again."""
        if self.verified and self.belief:
            self._trusted = self.belief[0], self.belief[1] + _DOUBT  # the self-test creeps
        self.fault: Fault | None = None
        self.belief = None
        self._interruptions = 0
        #: The metres and radians within which a pose that has jumped counts as back.
        self._undone_at = math.inf, math.inf
        #: What the stamps said, while a self-test finds out whether it is so.
        self._suspected: Fault | None = None
        self.latched = self.verified = self.interrupted = self.in_dead_band = False

    def verify(self, lag: float) -> None:
        self.verified, self._lag, self._good = True, Lag(self.log, lag), None
        self._trusted = self._suspected = None
        self._agreement.forget()

    def latch(self, fault: Fault) -> None:
        """Stop for good on a fault that showed before the robot had driven off."""
        fault = self._suspected or fault
        misplaced = fault.stop not in (Stop.FROZEN, Stop.WRONG_HEADING, Stop.LATE, Stop.STUCK)
        place = self.expected if misplaced or not self.newest else self.newest[1].pose
        self.fault, self.latched, self.belief = fault, True, self._trusted or (place, _DOUBT)

    def whereabouts(self, estimate: Pose, doubt: float) -> tuple[Pose, float, Vector]:
        """Return a pose for the others to avoid, its doubt, and the way to a second place or zero.

        A robot that was carried cannot be told from one whose pose went wrong. So from a fault
        until the next self-test is passed, it is both where it was trusted and where it is seen.
        """
        if self.belief and self.newest:
            (pose, doubt), second = self.belief, self.newest[1].pose
        elif self._trusted:
            pose, second, doubt = estimate, self._trusted[0], max(doubt, self._trusted[1])
        else:
            return estimate, doubt, (0.0, 0.0)
        way = second.x - pose.x, second.y - pose.y
        elsewhere = self._is_near(second) and math.hypot(*way) > _SAME_PLACE
        return pose, doubt, way if elsewhere else (0.0, 0.0)

    @property
    def lag(self) -> float:
        """The seconds after which a command shows in the pose."""
        return self._lag.seconds + self._delay.seconds

    def hear(self, seen: Sighting, now: float) -> bool:
        """Take a finite pose. Say whether it is news: a lost body's last pose is often repeated."""
        if not self.verified:  # the self-test measures the whole lag, and clocks jump as they start
            self._delay = StampDelay(slews=True)
        self._delay.hear(seen.stamp, now)
        self._lag.follow(self._delay.age)
        if self.newest:
            self._keep_place(self.newest[1].pose, seen.pose, now)
        changed = not self.newest or seen.pose != self.newest[1].pose
        self.newest = now - self._delay.seconds, seen
        return changed or self.log.last == STILL

    def _keep_place(self, last: Pose, pose: Pose, now: float) -> None:
        """A held robot may have been put down where its pose rested, before that jumped again."""
        step, rested = math.dist(last[:2], pose[:2]), now - self._moved >= _RESTED
        self._moved = now if step > self._tolerance else self._moved
        known = self.belief if self.latched else self._trusted
        if not (known and rested and step > self._largest_correction and self._is_near(last)):
            return
        if math.dist(known[0][:2], pose[:2]) > known[1] + self._largest_correction:  # not a return
            wider = _covering(*known, last)
            if self.latched:
                self.belief = wider
            self._trusted = self._trusted and wider

    def _is_near(self, pose: Pose) -> bool:
        return self._arena.bounds.depth(pose.x, pose.y) > -_OFF_THE_FLOOR

    def commanded(self, now: float, command: Command) -> None:
        """A stop ignores the acceleration limit, so the base rolls on for a while after it."""
        last = self.log.last
        if command == STILL and last != STILL:
            rolling = math.hypot(last.forward, last.left) / self._body.max_acceleration
            braking = max(rolling, abs(last.turn) / self._body.max_turn_acceleration)
            if braking > 2 * self._period:
                self._rolls_until = now + braking
        self.log.add(now, command)

    def unseen(self) -> Motion:
        """Return what the robot has done since its pose, beyond what the margins allow for."""
        extra = min(self.lag - self._usual_lag, LONGEST_ALLOWANCE)
        if extra < 0.04 or not (self.newest and self.verified):
            return Motion()
        shown = self.newest[0] - self._lag.seconds
        return self.log.between(shown, shown + extra)

    def check(self, now: float, *, under_way: bool) -> None:
        """Judge the newest pose. Before a run is `under_way`, no fault is latched."""
        self.interrupted = not 0 <= now - self._checked <= self._gap
        self._checked = now
        if self.latched or not self.newest:
            return
        when, seen = self.newest
        self.interrupted |= now - when > self._gap
        if not self.verified:
            inside = self._arena.contains(seen.pose.x, seen.pose.y)
            self.fault = fault_at_rest(seen, self.expected, inside=inside)
            self.belief = (self._trusted or (self.expected, _DOUBT)) if self.fault else None
            self._interruptions += under_way and self.interrupted and now - when < self._timeout
            if self._interruptions > _MOST_INTERRUPTIONS:
                gaps = f"poses or control steps come over {self._gap:g} s apart, too few to test it"
                self.fault = self.fault or Fault(Stop.LATE, gaps)
            self.latched = under_way and self.fault is not None
            return
        if self.interrupted:
            self._agreement.forget()
        if when != self._judged:
            self._judged, before = when, self.fault
            self.fault = self._judge(when, seen.pose)
            self._since = self._since if before else now
            self.belief = self._believed(now) if self.fault else None
        if self.fault and abs(now - self._since) >= _LATCH_DELAY.get(self.fault.stop, 0.5):
            self._confirm(self.fault)

    def _confirm(self, fault: Fault) -> None:
        """Latch a fault that has lasted, unless only stamps show it: their clock may be wrong."""
        if fault.stop is Stop.LATE and not self.latched and self._lag.seconds <= self.longest_lag:
            self.release()
            self._suspected = fault
        else:
            self.latched = True

    def _judge(self, when: float, pose: Pose) -> Fault | None:
        then, before = self._good = self._good or (when, pose)
        told = self.log.between(then - self._lag.seconds, when - self._lag.seconds)
        if pose == before and when != then:
            return self._judge_repeat(when - then, told) or self._judge_lateness()
        step = Step.of(before, pose, told)
        # Poses that were passed over as a jump leave no gap, or the jump would soon be excused.
        sparse = self.interrupted or not (self.fault or 0 <= when - then <= self._gap)
        braking = then - self._lag.seconds < self._rolls_until
        lately = self.log.between(min(then, when - self._gap) - self.lag, when)
        leeway = lately if sparse or braking else told
        off = abs(step.moved - told.travel)
        twist = abs(math.remainder(step.turned - told.turn, math.tau))
        jump, (back, turned_back) = off - leeway.path, self._undone_at
        moved = jump > self._largest_correction or off > back
        turned = twist > min(_LARGEST_TURN + leeway.swing + 0.25 * lately.swing, turned_back)
        if moved or turned:
            if not self.fault:  # the stop brings leeway, which must not excuse what caused it
                self._undone_at = (
                    max(off / 2, self._largest_correction) if moved else math.inf,
                    max(twist / 2, _LARGEST_TURN) if turned else math.inf,
                )
            return self._name_jump(pose, step, moved=moved)
        self._undone_at = math.inf, math.inf
        self._good, self.expected, self.in_dead_band = (when, pose), pose, False
        corrected = jump > self._tolerance
        self._corrections = 0.8 * self._corrections + corrected
        fault = None
        if self._corrections > 2.7:
            fault = Fault(Stop.JUMP, f"it keeps moving {abs(step.moved):.2f} m at a time")
        elif braking or (sparse and told.path + told.swing):
            self._agreement.forget()
        else:
            self._lag.learn(then, when, step.turned)
            fault = self._agreement.add(step._replace(moved=told.travel) if corrected else step)
        self.latched = fault is not None
        if fault and (behind := self._delay.excused) > LONGEST_ALLOWANCE / 2:
            return Fault(Stop.LATE, f"its stamps have fallen {behind:.1f} s behind. Or {fault}")
        return fault or self._judge_lateness()

    def _judge_repeat(self, seconds: float, told: Motion) -> Fault | None:
        """Wheels in their dead band leave a pose without noise unchanged too."""
        self.in_dead_band = told.slow_path > _FROZEN_PATH / 2
        path, swing = told.path - told.slow_path, told.swing - told.slow_swing
        if seconds < _FROZEN_SECONDS or (path < _FROZEN_PATH and swing < _FROZEN_SWING):
            return None
        self.latched = True
        return Fault(Stop.FROZEN, f"it stayed the same for {path:.2f} m and {swing:.1f} rad")

    def _judge_lateness(self) -> Fault | None:
        late = self.lag > self.longest_lag
        return Fault(Stop.LATE, f"a command shows in it after {self.lag:.2f} s") if late else None

    def _name_jump(self, pose: Pose, step: Step, *, moved: bool) -> Fault:
        if self.fault and self.fault.stop is not Stop.LATE:
            return self.fault
        if not moved:
            degrees = math.degrees(math.remainder(step.turned - step.told.turn, math.tau))
            return Fault(Stop.WRONG_HEADING, f"it turned by {degrees:.0f}° at once")
        if (owner := self._owner_at(pose)) is not None:
            return Fault(Stop.WRONG_ROBOT, f"the pose jumped to where robot_{owner} is")
        return Fault(Stop.JUMP, f"by {abs(step.moved):.2f} m")

    def _believed(self, now: float) -> tuple[Pose, float]:
        """Carry the last good pose on by the commands that it does not show."""
        assert self._good and self.fault
        then, pose = self._good
        told = self.log.between(then - self._lag.seconds, now)
        missed = self._agreement.discrepancy if self.latched else 0j
        ahead = told.travel * cmath.rect(1, told.turn / 2) + missed / 2
        doubt = _DOUBT / 2 + abs(missed) / 2 + 0.3 * told.path
        return pose.compose(Pose(ahead.real, ahead.imag, told.turn)), doubt


def _covering(middle: Pose, doubt: float, other: Pose) -> tuple[Pose, float]:
    """Return the least disc that holds both this one and another place."""
    if (beyond := (apart := math.dist(middle[:2], other[:2])) + _SAME_PLACE - doubt) <= 0:
        return middle, doubt
    share = beyond / 2 / max(apart, _SAME_PLACE)
    x, y = middle.x + share * (other.x - middle.x), middle.y + share * (other.y - middle.y)
    return Pose(x, y, middle.heading), doubt + beyond / 2
