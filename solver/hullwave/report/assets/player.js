// The playback's controls.

const [picture, strip, readout, slider, play, rate, zoom, pressure, scale] =
  ["picture", "history", "readout", "time", "play", "rate", "zoom", "pressure", "scale"].map((id) => document.getElementById(id));
const times = scene.track.time, FIRST = times[0], LAST = times[times.length - 1];
const camera = { zoom: 1 };
const READINGS = [
  ["time", "time", " s"], ["roll", "roll", "°"], ["pitch", "pitch", "°"], ["yaw", "yaw", "°"],
  ["heave", "heave", " m"], ["wave_elevation", "wave", " m"],
];
let now = clamp(scene.peak_time, FIRST, LAST), animation = 0, sharpening = 0, image = null, rollTrace = null;

// Coarse while anything moves, and sharp once it rests.
function show(sharp = false) {
  const pose = poseAt(now), shown = picture.clientWidth || 1080;
  const width = Math.round(sharp ? 2 * shown : Math.min(shown, 900)), height = Math.round((width * 5) / 12);
  if (image?.width !== width) {
    Object.assign(picture, { width, height });
    image = new ImageData(width, height);
  }
  drawPicture(image, pose, camera, pressure.checked);
  scale.hidden = !pressure.checked;
  picture.getContext("2d").putImageData(image, 0, 0);
  if (scene.inside) drawInside(picture.getContext("2d"), pose);
  const digits = (units) => (units === " m" && scene.lpp < 20 ? 3 : 2);
  readout.textContent = READINGS.map(
    ([name, title, units]) => title.padEnd(5) + pose[name].toFixed(digits(units)).padStart(9) + units,
  ).join("\n");
  slider.value = now;
  showHistory();
  clearTimeout(sharpening);
  if (!sharp && !animation) sharpening = setTimeout(show, 250, true);
}

function showHistory() {
  const context = strip.getContext("2d"), width = 2 * (strip.clientWidth || 1064), height = 2 * (strip.clientHeight || 72);
  const across = (t) => ((t - FIRST) / (LAST - FIRST || 1)) * width;
  if (rollTrace?.width !== width) {
    Object.assign(strip, { width, height });
    const roll = scene.track.roll, most = roll.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const afterJump = times.findIndex((t) => t >= scene.jump * (1 - 1e-6));
    roll.forEach((value, i) =>
      context[i === afterJump ? "moveTo" : "lineTo"](across(times[i]), height * (0.5 - (0.48 * value) / (most || 1))));
    Object.assign(context, { strokeStyle: "#D55E00", lineWidth: 2, lineJoin: "bevel", font: "24px system-ui, sans-serif" });
    context.stroke();
    context.fillStyle = "#5a6876";
    context.fillText(`roll, up to ${most.toFixed(1)}°`, 4, 22);
    rollTrace = context.getImageData(0, 0, width, height);
  }
  context.putImageData(rollTrace, 0, 0);
  context.fillStyle = "#14212e";
  context.fillRect(clamp(across(now) - 2, 0, width - 4), 0, 4, height);
}

function setPlaying(playing) {
  cancelAnimationFrame(animation);
  let before = null;
  function advance(clock) {
    // A hidden tab gets no frames, and must not jump when it comes back.
    now = Math.min(now + Math.min((clock - (before ?? clock)) / 1000, 0.25) * rate.value, LAST);
    before = clock;
    if (now >= LAST) return setPlaying(false);
    animation = requestAnimationFrame(advance);
    show();
  }
  if (playing && now >= LAST) now = FIRST;
  animation = playing ? requestAnimationFrame(advance) : 0;
  play.textContent = playing ? "Pause" : "Play";
  show();
}

function seek(t) {
  now = clamp(t, FIRST, LAST);
  show();
}

function lookFrom([bearing, height, ...field]) {
  Object.assign(camera, { bearing, height, field, zoom: 1 });
  zoom.value = 0;
}

function onDrag(element, action) {
  let last = null;
  element.onpointerdown = (event) => {
    if (event.isTrusted) element.setPointerCapture(event.pointerId);
    action((last = event), last);
  };
  element.onpointermove = (event) => {
    if (!last) return;
    action(event, last);
    last = event;
  };
  element.onpointerup = element.onpointercancel = () => (last = null);
}

onDrag(picture, (event, last) => {
  camera.bearing -= 0.3 * (event.clientX - last.clientX);
  camera.height = clamp(camera.height + 0.3 * (event.clientY - last.clientY), 3, 90);
  show();
});
onDrag(strip, (event) => seek(FIRST + (event.offsetX / strip.clientWidth) * (LAST - FIRST)));
slider.oninput = () => seek(Number(slider.value));
slider.onkeydown = (event) => {
  const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!steps) return;
  event.preventDefault();
  seek(now + 0.1 * steps * scene.time_scale);
};
play.onclick = () => setPlaying(!animation);
pressure.onchange = () => show();
zoom.oninput = () => {
  camera.zoom = 2 ** zoom.value;
  show();
};
document.querySelectorAll("#views button").forEach((button, index) => {
  button.onclick = () => {
    lookFrom(scene.views[index]);
    show();
  };
});
window.onresize = () => show(!animation);

// A ship plays faster than life and a model does not, so that both roll once in a few seconds.
for (const times of [0.25, 0.5, 1, 2, 5, 10, 20, 50]) {
  rate.add(new Option(`${times}× speed`, times));
  if (times <= 1.3 * scene.time_scale) rate.value = times;
}
Object.assign(slider, { min: FIRST, max: LAST });
lookFrom(scene.views[0]);
show(true);
