// Where the bodies are at a time, which is counted in frames. floor.py says what `floor` holds.

// The index of the last row that starts no later than `frame`, or -1.
function latest(rows, frame) {
  let low = -1, high = rows.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= frame) low = middle; else high = middle;
  }
  return low;
}

// A robot glides only from one frame to the very next. Otherwise it stands, or is not heard.
function poseAt(floor, { number, radius, points }, time) {
  const index = latest(points, time);
  if (index < 0) return null;
  const [frame, x, y, heading] = points[index], [then, toX, toY, toHeading] = points[index + 1] ?? [];
  const part = then === frame + 1 ? time - frame : 0;
  const waits = toX === x && toY === y && toHeading === heading;
  const turn = ((toHeading ?? heading) - heading) / 100;
  return {
    number,
    radius: heading === null ? null : radius,
    x: part ? x + part * (toX - x) : x,
    y: part ? y + part * (toY - y) : y,
    heading: heading / 100 + part * Math.atan2(Math.sin(turn), Math.cos(turn)),
    heard: waits || (Math.floor(time) - frame) * floor.period <= 1,
  };
}

// Gliding is a guess. It is not made between thinned frames, or where it would make bodies overlap.
function posesAt(floor, time) {
  const at = (moment) => floor.robots.map((robot) => poseAt(floor, robot, moment)).filter(Boolean);
  const overlap = (a, b) => a.heard && b.heard && Math.hypot(a.x - b.x, a.y - b.y) < a.radius + b.radius;
  const poses = at(time);
  const misleads = floor.thinned || poses.some((a, n) => poses.slice(0, n).some((b) => overlap(a, b)));
  return misleads ? at(Math.floor(time)) : poses;
}
