// Fields on the sphere, as sums of harmonics Y = P(l, |m|) exp(i m longitude). P has unit norm and
// no Condon-Shortley sign. With B = grad Y / sqrt(l (l + 1)), a displacement is the sum of
//
//   U Y up + V B - W up × B.

/**
 * `parts` are the real and imaginary parts of U, V and W. A scalar field has U alone.
 * @typedef {{l: number, m: number, parts: number[]}} Term
 *
 * `at` gives, for a latitude in radians and each of up, north and east, the real and the imaginary
 * factor of each order.
 * @typedef {{orders: number[], degree: number, at: (latitude: number) => Float64Array[]}} Field
 */

export const RADIANS = Math.PI / 180;

/** @param {Term[]} terms @returns {Field} */
export function fieldOf(terms) {
  const orders = [...new Set(terms.map(term => term.m))].sort((a, b) => a - b);
  const degree = terms.reduce((most, term) => Math.max(most, term.l), 0);
  const slots = new Map(orders.map((m, k) => [m, 2 * k])), ofSize = new Map();
  for (const term of terms) {
    if (!ofSize.has(Math.abs(term.m))) ofSize.set(Math.abs(term.m), []);
    ofSize.get(Math.abs(term.m)).push({...term, slot: slots.get(term.m)});
  }

  // For each |m|: cos(colatitude) P(l - 1) = factor(l) P(l) + factor(l - 1) P(l - 2).
  const ladders = [...ofSize].map(([m, members]) => ({
    m, members,
    start: Math.sqrt(d3.range(1, m + 1).reduce((product, k) => product * (2 * k + 1) / (2 * k), 0.25 / Math.PI)),
    factors: Float64Array.from({length: d3.max(members, term => term.l) + 1},
                               (_, l) => l > m ? Math.sqrt((l * l - m * m) / (4 * l * l - 1)) : 0),
  }));
  const p = new Float64Array(degree + 2);

  function at(latitude) {
    // The poles are approached along a meridian.
    const cosine = Math.sin(Math.max(-1.57079, Math.min(1.57079, latitude))), sine = Math.sqrt(1 - cosine * cosine);
    const [up, north, east] = [0, 1, 2].map(() => new Float64Array(2 * orders.length));
    for (const {m, members, start, factors} of ladders) {
      // p[l + 1] is P(l).
      p[m] = 0;
      p[m + 1] = start * sine ** m;
      for (let l = m + 1; l < factors.length; ++l) p[l + 1] = (cosine * p[l] - factors[l - 1] * p[l - 1]) / factors[l];
      for (const {l, m: order, parts, slot} of members) {
        up[slot] += parts[0] * p[l + 1];
        up[slot + 1] += parts[1] * p[l + 1];
        if (parts.length === 2 || l === 0) continue;
        // B is `slope` to the north, and i `twist` to the east.
        const size = sine * Math.sqrt(l * (l + 1));
        const slope = ((2 * l + 1) * factors[l] * p[l] - l * cosine * p[l + 1]) / size, twist = order * p[l + 1] / size;
        north[slot] += parts[2] * slope + parts[5] * twist;
        north[slot + 1] += parts[3] * slope - parts[4] * twist;
        east[slot] += parts[4] * slope - parts[3] * twist;
        east[slot + 1] += parts[5] * slope + parts[2] * twist;
      }
    }
    return [up, north, east];
  }
  return {orders, degree, at};
}

/**
 * Writes the real and the imaginary part of one component at a longitude in radians to `out[at]` and
 * the place after it.
 * @param {number[]} orders @param {Float64Array} factors @param {number} longitude
 * @param {Float32Array | Float64Array | number[]} out @param {number} at
 */
export function sumOrders(orders, factors, longitude, out, at) {
  const stepReal = orders.length > 1 ? Math.cos(longitude) : 0, stepImaginary = orders.length > 1 ? Math.sin(longitude) : 0;
  let real = 0, imaginary = 0, c = 0, s = 0;
  for (let k = 0; k < orders.length; ++k) {
    // A few products take less time than a sine.
    if (k > 0 && orders[k] - orders[k - 1] < 8)
      for (let m = orders[k - 1]; m < orders[k]; ++m) {
        const next = c * stepReal - s * stepImaginary;
        s = s * stepReal + c * stepImaginary;
        c = next;
      }
    else {
      c = Math.cos(orders[k] * longitude);
      s = Math.sin(orders[k] * longitude);
    }
    real += factors[2 * k] * c - factors[2 * k + 1] * s;
    imaginary += factors[2 * k] * s + factors[2 * k + 1] * c;
  }
  out[at] = real;
  out[at + 1] = imaginary;
}

/** Up, north and east at a place in radians, each as a real and an imaginary part. @param {Field} field */
export function valueAt(field, latitude, longitude) {
  const out = new Float64Array(6);
  field.at(latitude).forEach((factors, c) => sumOrders(field.orders, factors, longitude, out, 2 * c));
  return out;
}

/**
 * The same on a grid that is fine enough for the field: from the north pole to the south, and from
 * longitude -180 to 180, with both ends.
 * @param {Field} field
 */
export function gridOf(field, most = 360, least = 36) {
  const highestOrder = d3.max(field.orders, Math.abs) ?? 0;
  const count = (degree, low, high) => 6 * Math.ceil(Math.max(low, Math.min(high, degree)) / 6);
  const nRows = count(4 * field.degree, least, most), nColumns = count(8 * highestOrder, 2 * least, most);
  const latitudes = d3.range(nRows + 1).map(i => 90 - 180 * i / nRows);
  const longitudes = d3.range(nColumns + 1).map(j => 360 * j / nColumns - 180);
  const values = new Float64Array(6 * latitudes.length * longitudes.length);
  latitudes.forEach((latitude, i) => field.at(RADIANS * latitude).forEach((factors, c) => {
    for (let j = 0; j <= nColumns; ++j)
      sumOrders(field.orders, factors, RADIANS * longitudes[j], values, 6 * (i * (nColumns + 1) + j) + 2 * c);
  }));
  return {latitudes, longitudes, values};
}

/** The terms of complex `parts` times the real harmonic: cos(m longitude), or sin(|m| longitude) if m < 0. */
export function realHarmonic(l, m, parts) {
  if (m === 0) return [{l, m, parts}];
  return [1, -1].map(sign => ({l, m: sign * Math.abs(m), parts: parts.map((part, k) =>
    Math.SQRT1_2 * (m > 0 ? part : k % 2 === 0 ? sign * parts[k + 1] : -sign * parts[k - 1]))}));
}

/** The field whose real part has these rows [s, t, real, imaginary] of splitting.csv. @param {number[][]} rows */
export const scalarField = rows => fieldOf(rows.map(([l, m, real, imaginary]) => {
  const factor = m === 0 ? 1 : m % 2 === 0 ? 2 : -2;
  return {l, m, parts: [factor * real, factor * imaginary]};
}));
