// The ship in its waves, pixel for pixel as picture.py draws it. It needs no graphics card.

const [HAZE, TROUGH, CREST, FOAM, BOTTOM, TOPSIDES, DECK] = scene.palette;
const RADIUS = scene.sea.radius, ROW = scene.cells + 1, CELL = (2 * RADIUS) / scene.cells;
const gridX = Float64Array.from({ length: ROW * ROW }, (_, i) => Math.floor(i / ROW) * CELL - RADIUS);
const gridY = gridX.map((_, i) => (i % ROW) * CELL - RADIUS);
const gridShare = gridX.map((x, i) => Math.hypot(x, gridY[i]) / RADIUS);

// A layer's points hold a column, a row, 1/distance and four values; its pixels hold the last five.
const newLayer = (count, faces) => ({ points: new Float64Array(7 * count), faces: Int32Array.from(faces), pixels: [] });
const hullLayer = newLayer(scene.corners.length / 3, Array(scene.corners.length / 3).keys());
const seaLayer = newLayer(ROW * ROW, [...gridX.keys()].flatMap((i) => {
  const corners = [i, i + ROW, i + ROW + 1, i, i + ROW + 1, i + 1];
  return corners.every((corner) => gridShare[corner] <= 1) ? corners : [];
}));

// The rows of the matrix from body to earth axes, for angles in degrees.
function rotation(...angles) {
  const [sr, sp, sy] = angles.map((angle) => Math.sin((angle * Math.PI) / 180));
  const [cr, cp, cy] = angles.map((angle) => Math.cos((angle * Math.PI) / 180));
  return [
    [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
    [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
    [-sp, cp * sr, cp * cr],
  ];
}
const dot = (a, b, at = 0) => a[0] * b[at] + a[1] * b[at + 1] + a[2] * b[at + 2];
const rotate = (matrix, vectors, at = 0) => matrix.map((row) => dot(row, vectors, at));

// Draw into an ImageData. The camera has a bearing and a height, and the width and height of its field in metres.
function drawPicture(image, pose, camera, byPressure) {
  const { width, height } = image, distance = scene.camera_distance * RADIUS;
  const towards = rotation(0, -camera.height, pose.course + camera.bearing);
  const [eye, right, up] = [0, 1, 2].map((axis) => towards.map((row) => row[axis]));
  const sun = rotate(rotation(0, 0, pose.course), scene.sun);
  const scale = camera.zoom * Math.min(width / camera.field[0], height / camera.field[1]);

  function place({ points }, index, point, values) {
    point[2] -= Math.max(-scene.water_level, 0);
    const nearness = 1 / (distance - dot(eye, point)), size = scale * distance * nearness;
    points[7 * index] = width / 2 + dot(right, point) * size;
    points[7 * index + 1] = 0.43 * height - dot(up, point) * size;
    points[7 * index + 2] = nearness;
    for (let k = 0; k < 4; k++) points[7 * index + 3 + k] = values[k];
  }

  const turn = rotation(pose.roll, pose.pitch, pose.yaw), { corners, normals } = scene;
  const [xs, ys, zs] = turn.map((row, axis) => new Float64Array(corners.length / 3).map(
    (_, i) => dot(row, corners, 3 * i) + (axis === 2 ? pose.heave - scene.water_level : 0)));
  const heads = byPressure && headAt(pose, xs, ys, zs);
  for (let at = 0, i = 0; at < corners.length; at += 3, i++) {
    const normal = rotate(turn, normals, at);
    const light = 0.62 + 0.3 * dot(normal, sun) + 0.28 * Math.abs(dot(normal, eye));
    const shown = byPressure ? heads[i] / scene.most_head : corners[at + 2] - scene.water_level;
    place(hullLayer, i, [xs[i], ys[i], zs[i]], [light, corners[at] / scene.lpp, shown, normals[at + 2]]);
  }

  const [elevation] = headsAround(pose, gridX, gridY, 1), spacing = scene.lpp / 10;
  elevation.forEach((z, i) => {
    const slope = (next) => ((elevation[i + next] ?? z) - (elevation[i - next] ?? z)) / (2 * CELL);
    const light = 0.45 + (0.4 * z) / scene.crest + 1.6 * (slope(ROW) * eye[0] + slope(1) * eye[1]);
    const x = gridX[i], y = gridY[i];
    place(seaLayer, i, [x, y, z], [light, (x + (pose.x % spacing)) / spacing, (y + (pose.y % spacing)) / spacing, gridShare[i]]);
  });
  paint(fill(hullLayer, width, height), fill(seaLayer, width, height), image.data, byPressure && scene.ramp);
}

// Keep in each pixel of the layer what is nearest.
function fill(layer, width, height) {
  if (layer.pixels.length !== 5 * width * height) layer.pixels = new Float32Array(5 * width * height);
  const { points: p, faces, pixels } = layer;
  pixels.fill(0);
  for (let face = 0; face < faces.length; face += 3) {
    const a = 7 * faces[face], b = 7 * faces[face + 1], c = 7 * faces[face + 2], ax = p[a], ay = p[a + 1];
    const bx = p[b] - ax, by = p[b + 1] - ay, cx = p[c] - ax, cy = p[c + 1] - ay, perArea = 1 / (bx * cy - cx * by);
    if (!isFinite(perArea) || Math.min(p[a + 2], p[b + 2], p[c + 2]) <= 0) continue;
    const left = Math.ceil(clamp(ax + Math.min(0, bx, cx), 0, width)) | 0, right = Math.min(ax + Math.max(0, bx, cx), width - 1);
    const top = Math.ceil(clamp(ay + Math.min(0, by, cy), 0, height)) | 0, bottom = Math.min(ay + Math.max(0, by, cy), height - 1);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const u = ((column - ax) * cy - cx * (row - ay)) * perArea, v = (bx * (row - ay) - (column - ax) * by) * perArea;
        const w = 1 - u - v, at = 5 * (row * width + column);
        if (u < -1e-9 || v < -1e-9 || w < -1e-9) continue;
        const wa = w * p[a + 2], wb = u * p[b + 2], wc = v * p[c + 2], near = wa + wb + wc;
        if (near <= pixels[at]) continue;
        pixels[at] = near;
        for (let k = 3; k < 7; k++) pixels[at + k - 2] = (wa * p[a + k] + wb * p[b + k] + wc * p[c + k]) / near;
      }
    }
  }
  return pixels;
}

const offWhole = (value) => Math.abs(value - Math.floor(value + 0.5));

function paint(hull, sea, colours, ramp) {
  const mixed = [0, 0, 0];
  for (let at = 0, out = 0; at < hull.length; at += 5, out += 4) {
    let paint = HAZE, light = 1, cover = sea[at] > hull[at] ? 1 : 0, foam = 0;
    if (hull[at] > 0) {
      paint = hull[at + 3] < 0 ? BOTTOM : hull[at + 4] > 0.8 ? DECK : TOPSIDES;
      light = Math.min(hull[at + 1], 1.05) * (offWhole(10 * hull[at + 2]) < 0.012 ? 0.86 : 1);
      if (cover) {
        const depth = (1 / hull[at] - 1 / sea[at]) / RADIUS;
        cover = 1 - 0.42 * Math.exp(-16 * depth);
        foam = 0.9 * Math.exp(-260 * depth);
      }
    }
    if (ramp && hull[at] > 0) {
      const place = clamp(hull[at + 3], 0, 1) * (ramp.length - 1), low = Math.min(place | 0, ramp.length - 2);
      for (let k = 0; k < 3; k++) mixed[k] = ramp[low][k] + (place - low) * (ramp[low + 1][k] - ramp[low][k]);
      paint = mixed;
      light = 1 + (light - 1) * Math.max(1 - place, 0.1);
      cover = 0;
      foam *= 0.7;
    }
    const shade = clamp(sea[at + 1], 0, 1), rim = clamp((sea[at + 4] - 0.62) / 0.35, 0, 1);
    const line = offWhole(sea[at + 2]) < 0.008 || offWhole(sea[at + 3]) < 0.008 ? 0.14 : 0;
    for (let k = 0; k < 3; k++) {
      let colour = TROUGH[k] + shade * (CREST[k] - TROUGH[k]);
      colour += line * (FOAM[k] - colour);
      colour += rim * rim * (HAZE[k] - colour);
      colour = cover * colour + (1 - cover) * light * paint[k];
      colours[out + k] = colour + foam * (FOAM[k] - colour);
    }
    colours[out + 3] = 255;
  }
}
