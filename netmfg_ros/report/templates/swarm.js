(() => {
  const frames = JSON.parse(document.getElementById("frames").textContent);
  const [canvas, slider, button, label] =
    ["swarm", "frame", "play", "tick"].map((id) => document.getElementById(id));
  const size = canvas.width / Math.max(frames.width, frames.height);
  canvas.height = size * frames.height;
  const pen = canvas.getContext("2d");
  const robots = frames.cells[0].length;
  const last = frames.ticks.length - 1;
  const dot = Math.max(3, size * Math.min(0.09, 0.3 / Math.sqrt(robots)));
  const corner = (cell) =>
    [(cell % frames.width) * size, (frames.height - 1 - Math.floor(cell / frames.width)) * size];

  // Each robot keeps its own spot within any cell, on a sunflower spiral.
  function spot(robot, cell) {
    const reach = 0.4 * size * Math.sqrt((robot + 0.5) / robots);
    const [x, y] = corner(cell);
    return [x + size / 2 + reach * Math.cos(robot * 2.39996), y + size / 2 + reach * Math.sin(robot * 2.39996)];
  }

  const walls = new Set(frames.walls);
  const current = (changes, tick) => changes.filter(([from]) => from <= tick).pop()?.[1] ?? [];

  function draw(time) {
    const frame = Math.floor(time), part = time - frame;
    const targets = new Set(current(frames.targets, frames.ticks[frame]));
    const wanted = current(frames.wanted, frames.ticks[frame]);
    for (let cell = 0; cell < frames.width * frames.height; cell++) {
      const [x, y] = corner(cell), gap = Math.min(2, size / 20);
      const floor = wanted[cell] ? `hsl(45 95% ${90 - 25 * wanted[cell]}%)` : "#eef2f6";
      pen.fillStyle = walls.has(cell) ? "#444" : floor;
      pen.clearRect(x, y, size, size);
      pen.fillRect(x + gap, y + gap, size - 2 * gap, size - 2 * gap);
      if (targets.has(cell)) {
        pen.strokeStyle = "#d55e00";
        pen.lineWidth = 2 * gap;
        pen.strokeRect(x + 2 * gap, y + 2 * gap, size - 4 * gap, size - 4 * gap);
      }
    }
    pen.fillStyle = "#0072b2";
    frames.cells[frame].forEach((cell, robot) => {
      if (cell < 0) return;
      const next = frames.cells[Math.min(frame + 1, last)][robot];
      const [x, y] = spot(robot, cell), [toX, toY] = spot(robot, next < 0 ? cell : next);
      pen.beginPath();
      pen.arc(x + (toX - x) * part, y + (toY - y) * part, dot, 0, 2 * Math.PI);
      pen.fill();
    });
    slider.value = frame;
    label.textContent = `step ${frames.ticks[frame]}`;
  }

  let time = 0, before = performance.now(), playing;
  function setPlaying(value) {
    playing = value;
    button.textContent = playing ? "Pause" : "Play";
  }
  function animate(now) {
    if (playing) {
      time = Math.min(last, time + Math.min(Math.max(now - before, 0), 100) / 50);
      draw(time);
      if (time === last) setPlaying(false);
    }
    before = now;
    requestAnimationFrame(animate);
  }
  button.onclick = () => { if (time === last) time = 0; setPlaying(!playing); };
  slider.oninput = () => { setPlaying(false); draw((time = Number(slider.value))); };
  setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  draw(0);
  requestAnimationFrame(animate);
})();
