"use strict";

const scene = JSON.parse(document.getElementById("scene").textContent, (_, value) => {
  if (value?.float32 === undefined) return value;
  const text = atob(value.float32), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
});
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const DEPTHS = Array.from({ length: scene.depths }, (_, j) => scene.deepest * (j / (scene.depths - 1)) ** 2);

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

function grownAt(t) {
  const share = scene.sea.ramp ? Math.min(t / scene.sea.ramp, 1) : 1;
  return share ** 3 * (10 - 15 * share + 6 * share ** 2);
}

// As Surface.trains in surface.py, but with each band's elevation at the edge of the patch.
function trainsAt(pose) {
  const { radius, current, frequency, amplitude, phase, number: own, band_number, band_start, direction, train_start } = scene.sea;
  return Array.from(direction, (travel, train) => {
    const cos = Math.cos(travel), sin = Math.sin(travel), bands = [];
    const travelled = (pose.x - current[0] * pose.time) * cos + (pose.y - current[1] * pose.time) * sin;
    for (let band = train_start[train]; band < train_start[train + 1]; band++) {
      const number = band_number[band];
      let real = 0, imaginary = 0;
      for (let wave = band_start[band] | 0; wave < band_start[band + 1]; wave++) {
        const exact = own ? own[wave] : frequency[wave] ** 2 / scene.gravity;
        const angle = frequency[wave] * pose.time - exact * travelled + phase[wave] + number * radius;
        real += amplitude[wave] * Math.cos(angle);
        imaginary += amplitude[wave] * Math.sin(angle);
      }
      bands.push({ band, number, real, imaginary });
    }
    return { cos, sin, bands };
  });
}

// Chebyshev's recurrence steps a wave's cosine along the profile.
function addWave(profile, number, real, imaginary) {
  const turn = (number * 2 * scene.sea.radius) / (profile.length - 1), twice = 2 * Math.cos(turn);
  let here = real, before = (real * twice) / 2 - imaginary * Math.sin(turn);
  for (let i = 0; i < profile.length; i++) {
    const next = twice * here - before;
    profile[i] += here;
    before = here;
    here = next;
  }
}

function addProfile(sums, profile, { cos, sin }, xs, ys) {
  const { radius } = scene.sea, last = profile.length - 1, step = (2 * radius) / last;
  for (let i = 0; i < xs.length; i++) {
    const place = clamp((xs[i] * cos + ys[i] * sin + radius) / step, 0, last), j = Math.min(place | 0, last - 1);
    sums[i] += profile[j] + (place - j) * (profile[j + 1] - profile[j]);
  }
}

// The waves' head at the points xs and ys from G, at the first depths, as Scene.heads in scene.py gives it.
function headsAround(pose, xs, ys, count) {
  const trains = trainsAt(pose), grown = grownAt(pose.time), bottom = scene.sea.water_depth || Infinity;
  const heads = DEPTHS.slice(0, count).map((depth) => {
    const head = new Float64Array(xs.length);
    for (const train of trains) {
      const profile = new Float64Array(scene.profile_points);
      for (const { number, real, imaginary } of train.bands) {
        if (number * depth > 12) break;
        const decay = (Math.exp(-number * depth) + Math.exp(-number * Math.max(2 * bottom - depth, 0))) / (1 + Math.exp(-2 * number * bottom));
        addWave(profile, number, grown * decay * real, grown * decay * imaginary);
      }
      addProfile(head, profile, train, xs, ys);
    }
    return head;
  });
  if (scene.bound) addBoundWaves(heads, trains, grown ** 2, xs, ys);
  return heads;
}

// As BoundWaves.heads in bound_waves.py.
function addBoundWaves(heads, trains, share, xs, ys) {
  const { shapes, powers, mean } = scene.bound, count = powers[0].length;
  for (let sum = 0; sum < count; sum++) {
    const [reals, imaginaries] = [false, true].map((lags) => {
      const part = new Float64Array(xs.length);
      for (const train of trains) {
        const profile = new Float64Array(scene.cells + 1);
        for (const { band, number, real, imaginary } of train.bands) {
          const weight = shapes[band * count + sum];
          if (weight) addWave(profile, number, weight * (lags ? imaginary : real), weight * (lags ? -real : imaginary));
        }
        addProfile(part, profile, train, xs, ys);
      }
      return part;
    });
    heads.forEach((head, level) => {
      const weights = powers[level][sum];
      for (let i = 0; i < head.length; i++) {
        const a = reals[i], b = imaginaries[i];
        let added = weights[0] * (a * a + b * b) - mean / count, real = 1, imaginary = 0;
        for (let power = 1; power < weights.length; power++) {
          const next = real * a - imaginary * b;
          imaginary = real * b + imaginary * a;
          real = next;
          added += weights[power] * real;
        }
        head[i] += share * added;
      }
    });
  }
}

// The hydrostatic and Froude-Krylov head at these points, as Scene.pressure in scene.py gives it.
function headAt(pose, xs, ys, zs) {
  const last = scene.depths - 1, heads = headsAround(pose, xs, ys, scene.depths);
  return zs.map((z, i) => {
    const depth = clamp(heads[0][i] - z, 0, scene.deepest);
    const j = Math.min(Math.floor(last * Math.sqrt(depth / scene.deepest)), last - 1);
    return heads[j][i] + ((depth - DEPTHS[j]) / (DEPTHS[j + 1] - DEPTHS[j])) * (heads[j + 1][i] - heads[j][i]) - z;
  });
}
