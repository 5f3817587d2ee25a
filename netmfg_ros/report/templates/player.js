// Plays a scene, which has a `last` frame, a `rate()` in frames a second, and a `draw(time)` that returns a label.
function play(scene) {
  const [slider, button, label] = ["frame", "play", "tick"].map((id) => document.getElementById(id));
  let time = 0, before = performance.now(), playing;
  function show() {
    label.textContent = scene.draw(time);
    slider.value = Math.floor(time);
  }
  function setPlaying(value) {
    playing = value;
    button.textContent = playing ? "Pause" : "Play";
  }
  function animate(now) {
    if (playing) {
      time = Math.min(scene.last, time + Math.min(Math.max(now - before, 0), 100) * scene.rate() / 1000);
      show();
      if (time === scene.last) setPlaying(false);
    }
    before = now;
    requestAnimationFrame(animate);
  }
  slider.max = scene.last;
  button.onclick = () => { if (time === scene.last) time = 0; setPlaying(!playing); };
  slider.oninput = () => { setPlaying(false); time = Number(slider.value); show(); };
  slider.closest("section").onchange = show;
  setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  show();
  requestAnimationFrame(animate);
}
