// The cells, with their walls, targets and wanted shares. A tick of null shows neither of the last.
function drawCells(pen, frames, tick, left, top, size) {
  const current = (changes) => (tick !== null && changes.filter(([from]) => from <= tick).pop()?.[1]) || [];
  const walls = new Set(frames.walls), targets = new Set(current(frames.targets));
  const wanted = current(frames.wanted), gap = Math.min(2, size / 20);
  pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
  for (let cell = 0; cell < frames.width * frames.height; cell++) {
    const x = left + (cell % frames.width) * size;
    const y = top + (frames.height - 1 - Math.floor(cell / frames.width)) * size;
    const floor = wanted[cell] ? `hsl(45 95% ${90 - 25 * wanted[cell]}%)` : "#eef2f6";
    pen.fillStyle = walls.has(cell) ? "#444" : floor;
    pen.fillRect(x + gap, y + gap, size - 2 * gap, size - 2 * gap);
    if (targets.has(cell)) {
      pen.strokeStyle = "#d55e00";
      pen.lineWidth = 2 * gap;
      pen.strokeRect(x + 2 * gap, y + 2 * gap, size - 4 * gap, size - 4 * gap);
    }
  }
}
