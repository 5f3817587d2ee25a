"""Games that were written before the `camps` rule was tuned, and kept out of its tuning.

Each is a drawing, in which a digit is a cell's weight and # is a wall, and one of four ways in
which a cell's pay falls as it fills. Do not tune on these: write new ones if you must.
"""

import numpy as np

from netmfg_ros import Game


class Drawn(Game):
    ROBOTS, DRAWING = 0, ""

    @classmethod
    def marks(cls):
        return np.array([list(row) for row in cls.DRAWING.split()[::-1]])

    @classmethod
    def settings(cls):
        height, width = cls.marks().shape
        walls = np.flatnonzero(cls.marks() == "#").tolist()
        return {"robots": cls.ROBOTS, "grid_width": width, "grid_height": height, "walls": walls}

    def wanted(self):
        weights = np.array([int(mark) if mark.isdigit() else 0 for mark in self.marks().ravel()])
        return weights / weights.sum()

    def reward(self, share, robots):
        due = self.wanted()
        return np.where(due > 0, self.pay(share / np.maximum(due, 1e-9)), 0.0)

    def pay(self, fullness):
        return 1 / (1 + fullness)


class Elbow(Drawn):
    ROBOTS = 120
    DRAWING = """
        ..........
        .1........
        .1........
        .1........
        .1111111..
        ..........
    """


class Doorway(Drawn):
    ROBOTS = 180
    DRAWING = """
        ....#....
        .3..#..1.
        ....#....
        .2.....2.
        ....#....
        .1..#..3.
        ....#...3
    """


class Stairs(Drawn):
    ROBOTS = 400
    DRAWING = """
        ............
        ..........6.
        .........5..
        ........4...
        .......4....
        ......3.....
        .....3......
        ....2.......
        ...2........
        ..1.........
        .1..........
        ............
    """


class Outposts(Drawn):
    ROBOTS = 90
    DRAWING = """
        1.........4
        ...........
        .....5.....
        ...........
        3.........2
    """

    def pay(self, fullness):
        return np.exp(-fullness)


class Maze(Drawn):
    ROBOTS = 150
    DRAWING = """
        2...#...1
        .##.#.##.
        .#..3..#.
        .#.###.#.
        ...#4....
        .#.#.#.#.
        .#.....#.
        .##.#.##.
        3...#...2
    """


class Chequers(Drawn):
    ROBOTS = 360
    DRAWING = """
        1.1.1.
        .1.1.1
        1.1.1.
        .1.1.1
        1.1.1.
        .1.1.1
    """

    def pay(self, fullness):
        return np.maximum(1 - fullness / 3, 0.0)


class Hills(Drawn):
    ROBOTS = 300
    DRAWING = """
        ..........
        ..121.....
        ..252.....
        ..121.....
        ..........
        ....##....
        ......13..
        ......36..
        ..........
        ..........
    """

    def pay(self, fullness):
        return 1 / np.sqrt(1 + 3 * fullness)


class Corridor(Drawn):
    ROBOTS = 200
    DRAWING = """
        2....#.......1
        2....#..3....1
        .....#..3..#..
        ...4.......#.4
    """

    def pay(self, fullness):
        return 1 / (1 + fullness**2)


UNSEEN = (Elbow, Doorway, Stairs, Outposts, Maze, Chequers, Hills, Corridor)
