// The scene of a run on the grid: a dot for each robot, in its cell.
function swarmScene(canvas, frames) {
  const size = canvas.width / Math.max(frames.width, frames.height);
  canvas.height = size * frames.height;
  const pen = canvas.getContext("2d");
  const robots = frames.cells[0].length;
  const last = frames.ticks.length - 1;
  const dot = Math.max(3, size * Math.min(0.09, 0.3 / Math.sqrt(robots)));
  const corner = (cell) =>
    [(cell % frames.width) * size, (frames.height - 1 - Math.floor(cell / frames.width)) * size];

  // Where cells are shared, each robot keeps its own spot within any cell, on a sunflower spiral.
  function spot(robot, cell) {
    const reach = frames.capacity === 1 ? 0 : 0.4 * size * Math.sqrt((robot + 0.5) / robots);
    const [x, y] = corner(cell);
    return [x + size / 2 + reach * Math.cos(robot * 2.39996), y + size / 2 + reach * Math.sin(robot * 2.39996)];
  }

  function draw(time) {
    const frame = Math.floor(time), part = time - frame;
    drawCells(pen, frames, frames.ticks[frame], 0, 0, size);
    pen.fillStyle = "#0072b2";
    frames.cells[frame].forEach((cell, robot) => {
      if (cell < 0) return;
      const next = frames.cells[Math.min(frame + 1, last)][robot];
      const [x, y] = spot(robot, cell), [toX, toY] = spot(robot, next < 0 ? cell : next);
      pen.beginPath();
      pen.arc(x + (toX - x) * part, y + (toY - y) * part, dot, 0, 2 * Math.PI);
      pen.fill();
    });
    return `step ${frames.ticks[frame]}`;
  }
  return { last, draw, rate: () => 20 };
}
