"""One iteration of Algorithm 2 on `cluster`, written from the paper with NumPy and SLSQP.

It shares no code with the package. Stepping is vectorised over robots.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

N, SIDE, M, L, E = 250, 8, 500, 100, 100
GAMMA, BETA, ETA, TAU = 0.9, 0.1, 0.01, 1e-16
CELLS, ROBOTS = SIDE * SIDE, np.arange(N)
X, Y = np.arange(CELLS) % SIDE, np.arange(CELLS) // SIDE
NEXT = np.stack(
    [
        np.clip(Y + dy, 0, SIDE - 1) * SIDE + np.clip(X + dx, 0, SIDE - 1)
        for dx, dy in [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)]
    ],
    axis=1,
)


def reward(share):
    return 1 + np.log(np.maximum(share, 1 / N)) / np.log(N)


def walk(rng, policy, cells, steps):
    trace = []
    for _ in range(steps):
        actions = (policy[ROBOTS, cells].cumsum(axis=1)[:, :4] <= rng.random((N, 1))).sum(axis=1)
        trace.append((cells, actions, reward(np.bincount(cells, minlength=CELLS) / N)[cells]))
        cells = NEXT[cells, actions]
    return cells, *map(np.array, zip(*trace, strict=True))


def replay_in_turn(rng, s, a, r):
    """As the pseudocode has it: each robot goes through its own buffer."""
    q = np.full((N, CELLS, 5), 1 / (1 - GAMMA))
    for i, table in enumerate(q):
        buffer = list(zip(s[:-1, i], a[:-1, i], r[:-1, i], s[1:, i], a[1:, i], strict=True))
        for _ in range(L):
            rng.shuffle(buffer)
            for here, action, paid, there, then in buffer:
                table[here, action] -= BETA * (
                    table[here, action] - paid - GAMMA * table[there, then]
                )
    return q


def replay_together(rng, s, a, r):
    """The same, vectorised over robots."""
    q = np.full((N, CELLS, 5), 1 / (1 - GAMMA))
    for _ in range(L):
        for m in rng.permuted(np.tile(np.arange(M)[:, None], N), axis=0):
            pair = ROBOTS, s[m, ROBOTS], a[m, ROBOTS]
            ahead = q[ROBOTS, s[m + 1, ROBOTS], a[m + 1, ROBOTS]]
            q[pair] -= BETA * (q[pair] - r[m, ROBOTS] - GAMMA * ahead)
    return q


def improve(policy, q):
    return minimize(
        lambda u: ((u - policy) ** 2).sum() / (2 * ETA) - u @ q,
        policy,
        method="SLSQP",
        bounds=[(0, 1)] * 5,
        constraints={"type": "eq", "fun": lambda u: u.sum() - 1},
    ).x


def exploitability(policy, share):
    paid, best = reward(share), np.zeros(CELLS)
    for _ in range(250):
        best = paid + GAMMA * best[NEXT].max(axis=1)
    chains = np.einsum("isa,sat->ist", policy, np.eye(CELLS)[NEXT])
    return np.mean(
        [share @ (best - np.linalg.solve(np.eye(CELLS) - GAMMA * c, paid)) for c in chains]
    )


def iteration(replay):
    rng = np.random.default_rng(0)
    policy = np.full((N, CELLS, 5), 0.2)
    cells, s, a, r = walk(rng, policy, rng.integers(CELLS, size=N), M + 1)
    q = replay(rng, s, a, r)
    for index in np.ndindex(N, CELLS):
        policy[index] = improve(policy[index], q[index])
    cells, _, _, earned = walk(rng, policy, cells, E)
    sigma = GAMMA ** np.arange(E) @ earned
    near = np.hypot(X[cells, None] - X[cells], Y[cells, None] - Y[cells]) <= np.hypot(SIDE, SIDE)
    policy = policy[[rng.choice(ROBOTS[row], p=softmax(sigma[row] / TAU)) for row in near]]
    walk(rng, policy, cells, 1)
    return {
        "average_return": (GAMMA ** np.arange(M + 1) @ r).mean(),
        "policy_divergence": np.abs(policy - policy[0]).sum(axis=2).max(axis=1).mean(),
        "exploitability": exploitability(policy, np.bincount(s.ravel(), minlength=CELLS) / s.size),
    }
