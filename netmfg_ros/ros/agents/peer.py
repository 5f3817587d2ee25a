"""An agent with no base station, which is its own world."""

import math

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.peers.membership import Membership
from netmfg_ros.protocol.peers.peer_side import PeerSide, usual_pace
from netmfg_ros.protocol.topics import SETTINGS, TOPICS, own_goals
from netmfg_ros.ros.base.fleet_link import FleetLink
from netmfg_ros.ros.runtime.float_topics import FloatTopics
from netmfg_ros.ros.runtime.member_node import MemberNode
from netmfg_ros.ros.runtime.transport import profile_of, ros_type, to_ros
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.world.task_schedule import TaskSchedule

_MOST_POSTPONED = 100


class Peer:
    def __init__(self, node: MemberNode, robots: Ints, scores: FloatTopics) -> None:
        self._node, self._scores, s = node, scores, node.settings
        tasks, services = TaskSchedule(s), node.shared(f"robot_{robots[0]}/world")
        self._link = self._join_fleet(robots, services) if s.fleet else None
        self.side: PeerSide = PeerSide(
            s,
            robots,
            tasks,
            session=node.session,
            send=self._send,
            mover=self._link.mover if self._link else GridMover(s, tasks.grid),
            pace=usual_pace(s, self._link.file.fleet if self._link else None),
            make_learner=with_liars,
            warn=node.warn,
        )
        observers = node.awaited("none")
        self._members = members = Membership(
            self.side,
            session=node.session,
            fleet=self._link.file.digest if self._link else "",
            observers=(*observers, *["scribe"] * ("monitor" in observers)),
            clock=node.robot_time if self._link else lambda: node.now,
            send=node.send,
            warn=node.warn,
        )
        self._postponed = 0
        self._recalled, self._phase, self._reminded = -math.inf, "", 0.0
        node.latch(SETTINGS, s.as_yaml())
        node.advertise(m.Status, m.NeighbourUpdate, m.Step, m.Beliefs, m.Adoption)
        node.listen(m.Hello, lambda hello: members.on_hello(hello, node.now))
        node.listen(m.NeighbourUpdate, members.on_update)
        if not s.fleet:  # real robots wait for nobody, and simulated bases keep /clock
            backpressure = self.side.backpressure
            node.listen(m.Receipt, lambda receipt: backpressure.on_receipt(receipt, node.now))
        node.serve(f"{services}/pause", members.pause)
        node.serve(f"{services}/resume", members.resume)
        node.serve(f"{services}/step", members.step_once)

    def _join_fleet(self, robots: Ints, services: str) -> FleetLink:
        node, topic = self._node, TOPICS[m.Goals]
        if len(robots) > 1:
            raise InputError("with no base station, each robot of a fleet needs its own agent")
        name = node.shared(own_goals(int(robots[0])))
        goals = node.create_publisher(ros_type(m.Goals), name, profile_of(topic, topic.depth))

        def send(message: object) -> None:
            # Goals say whether this robot is on its start, which only the others can tell it.
            if self.side.live or self._members.peers or node.settings.robots == 1:
                goals.publish(to_ros(message))

        link = FleetLink(
            node,
            send=send,
            under_way=lambda: self.side.live,
            services=services,
            only=int(robots[0]),
        )
        link.file.wiring_of(int(robots[0]))
        return link

    def _send(self, message: object) -> None:
        self._node.send(message)
        if isinstance(message, m.Adoption):
            self._scores.publish(self.side.scores)

    @property
    def finished(self) -> bool:
        return self._phase == "finished" and not self.side.backpressure.holds_end(self._node.now)

    def on_status(self, status: m.Status) -> None:
        self._members.on_status(status)

    def hello(self) -> None:
        """The membership says its own."""

    def idle_time(self) -> float:
        stepping = self.side.live and self.side.cells is not None and not self._members.finished
        if self._node.simulated_time or not stepping:
            return 0.05
        now = self._node.robot_time() if self._link else self._node.now
        return min(max(self.side.due - now, 0.0), 0.05)

    def poll(self) -> None:
        node, members = self._node, self._members
        if self._phase == "finished":  # it stays only until the observers have caught up
            return
        if self._link:
            self._link.mover.moved |= members.found_under_way
            self._link.poll()
        # Take in what is queued before a step, so that a busy host is slower and not deaf.
        self._postponed += 1
        if node.busy and self._postponed < _MOST_POSTPONED and not self._link:
            return
        self._postponed = 0
        members.poll(node.now)
        if self._link and node.now - self._recalled >= 1 and self.side.live:
            self._recalled = node.now
            if self._link.mover.missing(node.now):  # a driver that starts now must be told of them
                node.send(self._link.mover.goals())
        if members.phase == "waiting" and node.now - self._reminded >= 10:
            self._reminded = node.now
            if missing := members.missing(node.now):
                node.warn(f"still waiting: {', '.join(missing[:12])}")
        if self._phase != members.phase:
            self._phase = members.phase
            node.get_logger().info(f"{self._phase} at tick {self.side.stamp.tick}")

    def health(self) -> tuple[str, dict[str, object]]:
        missing = ", ".join(self._members.missing(self._node.now))
        stopped = self._link and self._link.mover.emergency.engaged
        trouble = "emergency stop" if stopped else missing and f"missing: {missing}"
        return trouble, {"tick": self.side.tick, "phase": self._members.phase}
