"""Bodies on MuJoCo's rigid-body physics, with wheels, castors and contacts."""

import math
from collections.abc import Sequence

import mujoco

from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Box, Command, Pose
from netmfg_ros.motion.simulated.engine import Engine
from netmfg_ros.motion.simulated.motors import HALF_TRACK

_TIMESTEP = 0.005
_WHEEL = 0.3
"""A wheel's radius, in body radii."""
_TOP = 0.25
"""Metres above the floor to which every body reaches."""
# Bodies meet bodies and boxes, and wheels and castors meet the floor.
_HULL = 'contype="2" conaffinity="2"'


class MujocoEngine(Engine):
    """A differential base rolls on two driven wheels. A holonomic one is pushed on castors."""

    def __init__(self, bodies: Sequence[Body], starts: Sequence[Pose], boxes: list[Box]) -> None:
        super().__init__(bodies, starts, boxes)
        self._model = model = mujoco.MjModel.from_xml_string(_scene(bodies, starts, boxes))
        self._data = mujoco.MjData(model)
        things = range(len(bodies) + len(boxes))
        self._numbers = {model.geom(f"hull{number}").id: number for number in things}
        self._chassis = [model.body(f"robot{number}").id for number in range(len(bodies))]
        self._touched: set[tuple[int, int]] = set()
        self._owed = 0.0
        mujoco.mj_forward(model, self._data)

    def roll(self, velocities: list[Command], seconds: float) -> None:
        data, controls = self._data, []
        for body, (forward, left, turn) in zip(self.bodies, velocities, strict=True):
            sides = [forward + side * turn * HALF_TRACK * body.radius for side in (-1, 1)]
            wheels = [speed / (_WHEEL * body.radius) for speed in sides]
            controls += [forward, left, turn] if body.holonomic else wheels
        data.ctrl[:] = controls
        data.mocap_pos[:, 2] = [_TOP / 2 if there else 10.0 for there in self.present]
        steps = round((self._owed + seconds) / _TIMESTEP)
        self._owed += seconds - steps * _TIMESTEP
        for some in (steps // 2, steps - steps // 2):
            mujoco.mj_step(self._model, data, nstep=some)
            for pair in data.contact.geom.tolist():
                if pair[0] in self._numbers:
                    one, other = sorted(self._numbers[geom] for geom in pair)
                    self._touched.add((one, other))
        places, turns = data.xpos[self._chassis].tolist(), data.xmat[self._chassis].tolist()
        self.poses = [
            Pose(x, y, math.atan2(matrix[3], matrix[0]))
            for (x, y, _), matrix in zip(places, turns, strict=True)
        ]

    def put(self, robot: int, pose: Pose, *, lifted: bool) -> None:
        joint = self._model.joint(self._model.body_jntadr[self._chassis[robot]])
        free = self._data.joint(joint.id)
        if lifted or robot in self.lifted:
            free.qvel[:] = 0.0
        super().put(robot, pose, lifted=lifted)
        height = _WHEEL * self.bodies[robot].radius + lifted * 2 * _TOP * (1 + robot)
        turn = math.cos(pose.heading / 2), 0.0, 0.0, math.sin(pose.heading / 2)
        free.qpos[:] = pose.x, pose.y, height, *turn
        mujoco.mj_kinematics(self._model, self._data)

    def touching(self) -> set[tuple[int, int]]:
        touched, self._touched = self._touched, set()
        return touched


def _scene(bodies: Sequence[Body], starts: Sequence[Pose], boxes: list[Box]) -> str:
    robots = [_robot(number, *pair) for number, pair in enumerate(zip(bodies, starts, strict=True))]
    things = "".join(
        f"""<body mocap="true" pos="{(b.left + b.right) / 2} {(b.bottom + b.top) / 2} 10">
          <geom name="hull{number}" type="box" {_HULL}
                size="{(b.right - b.left) / 2} {(b.top - b.bottom) / 2} {_TOP / 2}"/></body>"""
        for number, b in enumerate(boxes, start=len(bodies))
    )
    return f"""<mujoco>
      <compiler angle="radian"/>
      <option timestep="{_TIMESTEP}" integrator="implicitfast"/>
      <worldbody>
        <geom type="plane" size="0 0 1" condim="1"/>
        {"".join(body for body, _ in robots)}{things}
      </worldbody>
      <actuator>{"".join(motors for _, motors in robots)}</actuator>
    </mujoco>"""


def _robot(number: int, body: Body, start: Pose) -> tuple[str, str]:
    """Return a robot's bodies and its motors. It weighs 1 kg, with its weight low down."""
    radius, wheel, name = body.radius, _WHEEL * body.radius, f"robot{number}"
    castors = [(0.7, 0.0), (-0.7, 0.0)] + [(0.0, 0.7), (0.0, -0.7)] * body.holonomic
    lift = 0.0 if body.holonomic else 0.0003  # so that the wheels carry the weight
    parts = "".join(
        f'<geom type="sphere" size="{wheel / 2}" condim="1" '
        f'pos="{x * radius} {y * radius} {lift - wheel / 2}"/>'
        for x, y in castors
    )
    if body.holonomic:
        gears = [("1 0 0 0 0 0", 80), ("0 1 0 0 0 0", 80), ("0 0 0 0 0 1", 40 * radius**2)]
        motors = "".join(f'<velocity site="{name}" gear="{gear}" kv="{kv}"/>' for gear, kv in gears)
    else:
        sides = {f"{name}_left": 1, f"{name}_right": -1}
        motors = "".join(f'<velocity joint="{joint}" kv="{60 * wheel**2}"/>' for joint in sides)
        parts += "".join(
            f"""<body pos="0 {side * HALF_TRACK * radius} 0">
              <joint name="{joint}" axis="0 1 0" armature="{wheel**2 / 2}"/>
              <geom type="sphere" size="{wheel}" mass="0.05" friction="1"/></body>"""
            for joint, side in sides.items()
        )
    spread = radius**2 / 4
    chassis = f"""<body name="{name}" pos="{start.x} {start.y} {wheel}" euler="0 0 {start.heading}">
      <freejoint/><site name="{name}"/>
      <inertial pos="0 0 0" mass="1" diaginertia="{1.2 * spread} {1.2 * spread} {2 * spread}"/>
      <geom name="hull{number}" type="cylinder" size="{radius}" {_HULL}
            fromto="0 0 0 0 0 {_TOP - wheel}"/>{parts}</body>"""
    return chassis, motors
