"use strict";

const scene = JSON.parse(document.getElementById("scene").textContent, (_, value) => {
  if (value?.float32 === undefined) return value;
  const text = atob(value.float32), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
});
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

// Each channel of the result at this time.
function poseAt(t) {
  const time = scene.track.time;
  let low = 0, high = time.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (time[middle] <= t) low = middle;
    else high = middle;
  }
  const share = clamp((t - time[low]) / (time[high] - time[low] || 1), 0, 1);
  return Object.fromEntries(
    Object.entries(scene.track).map(([name, values]) => [name, values[low] + share * (values[high] - values[low])]),
  );
}

// The sea at the points xs and ys from G, as Surface.elevation in surface.py gives it.
function elevationAround(pose, xs, ys, depth = 0) {
  const { radius, ramp, frequency, amplitude, phase, number: own, band_number, band_start, direction, train_start } = scene.sea;
  const share = ramp ? Math.min(pose.time / ramp, 1) : 1, grown = share ** 3 * (10 - 15 * share + 6 * share ** 2);
  const profile = new Float64Array(scene.profile_points), last = profile.length - 1, step = (2 * radius) / last;
  const elevation = new Float64Array(xs.length);
  direction.forEach((travel, train) => {
    const cos = Math.cos(travel), sin = Math.sin(travel), travelled = pose.x * cos + pose.y * sin;
    profile.fill(0);
    for (let band = train_start[train]; band < train_start[train + 1]; band++) {
      const number = band_number[band];
      if (number * depth > 12) break;
      const bottom = scene.sea.water_depth || Infinity;
      const decay = (Math.exp(-number * depth) + Math.exp(-number * Math.max(2 * bottom - depth, 0))) / (1 + Math.exp(-2 * number * bottom));
      let real = 0, imaginary = 0;
      for (let wave = band_start[band] | 0; wave < band_start[band + 1]; wave++) {
        const exact = own ? own[wave] : frequency[wave] ** 2 / scene.gravity;
        const angle = frequency[wave] * pose.time - exact * travelled + phase[wave] + number * radius;
        real += decay * amplitude[wave] * Math.cos(angle);
        imaginary += decay * amplitude[wave] * Math.sin(angle);
      }
      // Chebyshev's recurrence steps the cosine along the profile.
      const twice = 2 * Math.cos(number * step);
      let here = real, before = (real * twice) / 2 - imaginary * Math.sin(number * step);
      for (let i = 0; i <= last; i++) {
        const next = twice * here - before;
        profile[i] += here;
        before = here;
        here = next;
      }
    }
    for (let i = 0; i < xs.length; i++) {
      const place = clamp((xs[i] * cos + ys[i] * sin + radius) / step, 0, last), j = Math.min(place | 0, last - 1);
      elevation[i] += grown * (profile[j] + (place - j) * (profile[j + 1] - profile[j]));
    }
  });
  return elevation;
}

// The hydrostatic and Froude-Krylov head at these points, as Scene.pressure in scene.py gives it.
function headAt(pose, xs, ys, zs) {
  const last = scene.depths - 1, depths = Array.from({ length: last + 1 }, (_, j) => scene.deepest * (j / last) ** 2);
  const heads = depths.map((depth) => elevationAround(pose, xs, ys, depth));
  return zs.map((z, i) => {
    const depth = clamp(heads[0][i] - z, 0, scene.deepest);
    const j = Math.min(Math.floor(last * Math.sqrt(depth / scene.deepest)), last - 1);
    return heads[j][i] + ((depth - depths[j]) / (depths[j + 1] - depths[j])) * (heads[j + 1][i] - heads[j][i]) - z;
  });
}
