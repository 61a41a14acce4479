// The liquids and cargo on board, as `inside.py` draws them.

function drawInside(context, pose) {
  const { hull, held, reach, colours, share } = scene.inside, time = scene.track.time;
  const size = share * context.canvas.height, scale = size / 2 / reach;
  const after = clamp(time.findIndex((t) => t >= pose.time), 1, time.length - 1), before = Math.max(after - 1, 0);
  const part = clamp((pose.time - time[before]) / (time[after] - time[before] || 1), 0, 1);
  const path = (points, shift = 0) => {
    const found = new Path2D();
    for (let i = 0; i < points.length; i += 2) found.lineTo(points[i] + shift, points[i + 1]);
    found.closePath();
    return found;
  };
  const fill = (shape, colour, alpha = 1) => {
    context.fillStyle = `rgba(${colour}, ${alpha})`;
    context.fill(shape);
  };

  context.save();
  context.translate(size / 20, context.canvas.height - size - size / 20);
  const frame = path([0, 0, size, 0, size, size, 0, size]);
  const surface = size / 2 - scale * (scene.water_level + pose.wave_elevation - pose.heave);
  context.clip(frame);
  fill(frame, [255, 255, 255]);
  fill(path([0, surface, size, surface, size, 9 * size, 0, 9 * size]), colours.sea);
  Object.assign(context, { strokeStyle: `rgb(${colours.line})`, fillStyle: `rgb(${colours.line})`, lineWidth: size / 100 });
  context.font = `${size / 16}px system-ui, sans-serif`;
  context.fillText("from astern", size / 40, size / 13);
  context.stroke(frame);
  context.translate(size / 2, size / 2);
  context.scale(-scale, -scale);
  context.rotate((pose.roll * Math.PI) / 180);
  context.lineWidth = size / 200 / scale;
  fill(path(hull), colours.hull);
  context.stroke(path(hull));
  for (const { outline, across, values } of held) {
    const count = across.length || 1;
    const now = (i) => (1 - part) * values[before * count + i] + part * values[after * count + i];
    if (!across.length) {
      fill(path(outline, now(0)), colours.cargo);
      continue;
    }
    const top = Array.from(across, (y, i) => [y, now(i)]), floor = Math.min(-reach, ...top.map(([, z]) => z));
    context.save();
    context.clip(path(outline));
    fill(path([...top.flat(), across[count - 1], floor, across[0], floor]), colours.liquid, 0.78);
    context.restore();
    context.stroke(path(outline));
  }
  context.restore();
}
