// The scene of a run on wheels: bodies on the floor, to scale. Lengths are in millimetres.
function floorScene(canvas, frames, floor) {
  const [speed, trails] = ["speed", "trails"].map((id) => document.getElementById(id));
  const [width, height] = [frames.width * floor.cell, frames.height * floor.cell];

  // The view takes in bodies that have left the arena, unless they are far away.
  let beyond = 0;
  for (const { radius, points } of floor.robots) {
    for (const [, x, y] of points) {
      const [right, up] = [x - floor.origin[0], y - floor.origin[1]];
      beyond = Math.max(beyond, radius + Math.max(-right, right - width, -up, up - height));
    }
  }
  beyond = Math.min(beyond, Math.max(width, height) / 4);
  const scale = Math.min(1400 / (width + 2 * beyond), 1000 / (height + 2 * beyond));
  const left = 100 + scale * beyond, top = 16 + scale * beyond;
  canvas.width = left + scale * (width + beyond) + 50;
  canvas.height = top + scale * (height + beyond) + 50;
  canvas.style.width = `${canvas.width / 2}px`;
  const pen = canvas.getContext("2d");
  const across = (x) => left + scale * (x - floor.origin[0]);
  const down = (y) => top + scale * (height - y + floor.origin[1]);

  function write(text, x, y, size, colour, align) {
    Object.assign(pen, { font: `${size}px system-ui, sans-serif`, fillStyle: colour, textAlign: align, textBaseline: "middle" });
    pen.fillText(text, x, y);
  }

  function drawAxes() {
    const power = 10 ** Math.floor(Math.log10(130 / scale));
    const step = power * [1, 2, 5, 10].find((times) => times * power * scale >= 130);
    function* marks(from, length) {
      for (let n = Math.ceil(from / step); n * step <= from + length; n++) yield n * step;
    }
    const [edge, bottom] = [left - scale * beyond, top + scale * (height + beyond)];
    for (const x of marks(floor.origin[0], width)) {
      write(`${x / 1000} m`, across(x), bottom + 30, 24, "#4a5565", "center");
      pen.fillRect(across(x) - 1, bottom, 2, 10);
    }
    for (const y of marks(floor.origin[1], height)) {
      write(`${y / 1000} m`, edge - 16, down(y), 24, "#4a5565", "right");
      pen.fillRect(edge - 10, down(y) - 1, 10, 2);
    }
  }

  function drawTrail({ number, points }, time) {
    pen.beginPath();
    for (let n = 0, end = latest(points, time); n <= end; n++) {
      const [frame, x, y] = points[n];
      pen[n && points[n - 1][0] === frame - 1 ? "lineTo" : "moveTo"](across(x), down(y));
    }
    Object.assign(pen, { strokeStyle: `hsl(${number * 137.5} 60% 40% / 0.6)`, lineWidth: 2, lineJoin: "round" });
    pen.stroke();
  }

  // Nothing is drawn beyond a body's rim. A robot of unknown size is a cross.
  function drawRobot({ number, radius, x, y, heading, heard }) {
    const size = scale * radius;
    pen.save();
    pen.translate(across(x), down(y));
    pen.fillStyle = heard ? "#0072b2" : "#a9b2bd";
    if (radius === null) {
      pen.fillRect(-14, -3, 28, 6);
      pen.fillRect(-3, -14, 6, 28);
    } else {
      pen.beginPath();
      pen.arc(0, 0, size, 0, 2 * Math.PI);
      pen.fill();
      const numbered = size >= 20;
      if (numbered) write(number, 0, 1, Math.min(0.75 * size, 30), "#fff", "center");
      pen.rotate(-heading);
      pen.beginPath();
      pen.moveTo(0.95 * size, 0);
      for (const side of [-1, 1]) pen.lineTo((numbered ? 0.52 : 0) * size, side * 0.36 * size);
      pen.fillStyle = "#fff";
      pen.fill();
    }
    pen.restore();
  }

  function draw(time) {
    const tick = floor.steps[latest(floor.steps, time)]?.[1];
    const early = floor.bodies === "all" || !frames.changes ? 0 : null;
    drawCells(pen, frames, tick ?? early, left, top, scale * floor.cell);
    drawAxes();
    if (trails.checked) floor.robots.forEach((robot) => drawTrail(robot, time));
    posesAt(floor, time).sort((a, b) => a.heard - b.heard).forEach(drawRobot);
    const skipped = floor.skips.reduce((sum, [frame, count]) => sum + (frame <= time ? count : 0), 0);
    const seconds = (Math.floor(time) + skipped) * floor.period;
    return `${seconds.toFixed(1)} s${tick === undefined ? "" : `, step ${tick}`}`;
  }
  return { last: floor.last, draw, rate: () => speed.value / floor.period };
}
