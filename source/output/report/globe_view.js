// A displacement on the body's true shape, seen from afar.
import {gridOf, RADIANS, valueAt} from './harmonics.js';
import {coastlines, gridRows, latitudeText, longitudeText, partsOf, placeText} from './map_view.js';
import {valueOf} from './picture.js';
import {INK} from './words.js';

/** The largest displacement is drawn as this share of the radius, or of a wavelength if that is less. */
const SWING = 0.1;

/** The globe has too few facets for a higher degree. */
export const GLOBE_DEGREE = 100;

/** Up, north and east. */
function axesAt(latitude, longitude) {
  const [a, b] = [Math.cos(latitude), Math.sin(latitude)], [c, s] = [Math.cos(longitude), Math.sin(longitude)];
  return [[a * c, a * s, b], [-b * c, -b * s, a], [-s, c, 0]];
}

/**
 * Fills a triangle where it is nearer than what is there. `points` has x, y and nearness for each
 * corner, and `shade` gets a pixel and the weights of the second and third corner.
 */
function fillTriangle(points, a, b, c, nearness, width, height, shade) {
  const x = points[3 * a], y = points[3 * a + 1];
  const bx = points[3 * b] - x, by = points[3 * b + 1] - y, cx = points[3 * c] - x, cy = points[3 * c + 1] - y;
  const area = bx * cy - by * cx;
  if (area <= 0) return;
  const right = Math.min(width - 1, x + Math.max(0, bx, cx)), bottom = Math.min(height - 1, y + Math.max(0, by, cy));
  for (let i = Math.max(0, Math.ceil(y + Math.min(0, by, cy))); i <= bottom; ++i)
    for (let j = Math.max(0, Math.ceil(x + Math.min(0, bx, cx))); j <= right; ++j) {
      const u = ((j - x) * cy - (i - y) * cx) / area, v = (bx * (i - y) - by * (j - x)) / area;
      const z = (1 - u - v) * points[3 * a + 2] + u * points[3 * b + 2] + v * points[3 * c + 2];
      if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6 || z <= nearness[i * width + j]) continue;
      nearness[i * width + j] = z;
      shade(i * width + j, a, b, c, u, v);
    }
}

/**
 * @param {import('./harmonics.js').Field} field
 * @param {number} component
 * @param {{radius: number, relief: import('./harmonics.js').Field}} ground  In km.
 * @param {{largest: number, degree: number}} motion  The field's largest length, and its chief degree.
 * @returns {import('./picture.js').View}
 */
export function globeView(field, component, ground, motion) {
  const [first, count] = partsOf(component), {latitudes, longitudes, values} = gridOf(field, 360, 72);
  const nColumns = longitudes.length, n = latitudes.length * nColumns;
  const gain = SWING * Math.min(1, 6 / Math.max(motion.degree, 1)) * ground.radius / (motion.largest || 1);

  // For each point of the grid: its place at rest, and the real and the imaginary part of its motion.
  const vectors = new Float64Array(9 * n);
  let extent = 0;
  latitudes.forEach((latitude, i) => {
    const relief = ground.relief.at(RADIANS * latitude), parallel = {...ground.relief, at: () => relief};
    longitudes.forEach((longitude, j) => {
      const k = i * nColumns + j, axes = axesAt(RADIANS * latitude, RADIANS * longitude);
      const radius = ground.radius + valueAt(parallel, 0, RADIANS * longitude)[0];
      extent = Math.max(extent, radius + 1.2 * SWING * ground.radius);
      for (let d = 0; d < 3; ++d) {
        vectors[9 * k + d] = radius * axes[0][d];
        for (let c = 0; c < 6; ++c) vectors[9 * k + 3 + 3 * (c % 2) + d] += gain * values[6 * k + c] * axes[c >> 1][d];
      }
    });
  });

  /** @type {import('./picture.js').View['scene']} */
  function scene({width, height, transform, turn}) {
    const [toward, upward, rightward] = axesAt(RADIANS * turn[1], RADIANS * turn[0]);
    const scale = transform.k * height / 2 / extent, [middleX, middleY] = transform.apply([width / 2, height / 2]);
    const points = new Float64Array(3 * n), shown = new Float64Array(n), light = new Float64Array(n);
    const nearness = new Float32Array(width * height), owners = new Int32Array(width * height);
    const image = new ImageData(width, height), pixels = new Uint32Array(image.data.buffer);

    function place(phase) {
      const cosine = Math.cos(phase), sine = Math.sin(phase);
      points.fill(0);
      for (let k = 0; k < n; ++k) {
        for (let d = 0; d < 3; ++d) {
          const x = scale * (vectors[9 * k + d] + cosine * vectors[9 * k + 3 + d] - sine * vectors[9 * k + 6 + d]);
          points[3 * k] += x * rightward[d];
          points[3 * k + 1] -= x * upward[d];
          points[3 * k + 2] += x * toward[d];
        }
        points[3 * k] += middleX;
        points[3 * k + 1] += middleY;
        shown[k] = valueOf(values, 6 * k + first, count, cosine, sine);
      }
      // The light comes from the upper left. A pole takes that of the parallel beside it.
      for (let k = 0; k < n; ++k) {
        const j = k % nColumns, row = Math.max(nColumns, Math.min(k - j, n - 2 * nColumns));
        const east = 3 * (row + j % (nColumns - 1) + 1), west = 3 * (row + (j || nColumns - 1) - 1);
        const south = 3 * (row + j + nColumns), north = 3 * (row + j - nColumns);
        const ex = points[east] - points[west], ey = points[east + 1] - points[west + 1], ez = points[east + 2] - points[west + 2];
        const sx = points[south] - points[north], sy = points[south + 1] - points[north + 1], sz = points[south + 2] - points[north + 2];
        const x = ey * sz - ez * sy, y = ez * sx - ex * sz, z = ex * sy - ey * sx;
        light[k] = 0.6 + 0.4 * Math.max(0, (0.87 * z - 0.35 * (x + y)) / Math.sqrt(x * x + y * y + z * z) || 0);
      }
    }

    /** Where a longitude and a latitude are on the screen; nothing if they are hidden. */
    function onScreen([longitude, latitude]) {
      const row = Math.min((90 - latitude) / 180, 0.99999) * (latitudes.length - 1), column = (longitude + 180) % 360 / 360 * (nColumns - 1);
      const k = Math.floor(row) * nColumns + Math.floor(column), u = column % 1, v = row % 1;
      const [x, y, z] = [0, 1, 2].map(d => (1 - v) * ((1 - u) * points[3 * k + d] + u * points[3 * k + 3 + d]) +
        v * ((1 - u) * points[3 * (k + nColumns) + d] + u * points[3 * (k + nColumns) + 3 + d]));
      const isInFrame = x >= 0 && x < width - 1 && y >= 0 && y < height - 1;
      const nearest = isInFrame ? nearness[Math.round(y) * width + Math.round(x)] : Infinity;
      return Number.isFinite(nearest) && z > nearest - 0.04 * scale * extent ? [+x.toFixed(1), +y.toFixed(1)] : undefined;
    }
    const pathOf = lines => lines.map(line => d3.line().defined(Boolean)(line.map(onScreen)) ?? '').join('');

    return {
      paint(canvas, phase, colourOf) {
        place(phase);
        nearness.fill(-Infinity);
        pixels.fill(0);
        const shade = (pixel, a, b, c, u, v) => {
          const colour = colourOf((1 - u - v) * shown[a] + u * shown[b] + v * shown[c]);
          const lit = (1 - u - v) * light[a] + u * light[b] + v * light[c];
          pixels[pixel] = 255 << 24 | lit * (colour >> 16 & 255) << 16 | lit * (colour >> 8 & 255) << 8 | lit * (colour & 255);
          owners[pixel] = u > 0.5 ? b : v > 0.5 ? c : a;
        };
        for (let k = 0; k < n - nColumns; ++k)
          if (k % nColumns < nColumns - 1) {
            fillTriangle(points, k, k + 1, k + nColumns, nearness, width, height, shade);
            fillTriangle(points, k + 1, k + nColumns + 1, k + nColumns, nearness, width, height, shade);
          }
        if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
        canvas.getContext('2d')?.putImageData(image, 0, 0);
      },
      read([x, y]) {
        const pixel = Math.floor(y) * width + Math.floor(x), k = owners[pixel];
        return pixels[pixel] ? [placeText(latitudes[Math.floor(k / nColumns)], longitudes[k % nColumns]), shown[k]] : undefined;
      },
      decorate(inside, outside) {
        const meridians = d3.range(-180, 180, 30), parallels = d3.range(-60, 61, 30);
        const lines = [...meridians.map(longitude => d3.range(-90, 91, 2).map(latitude => [longitude, latitude])),
                       ...parallels.map(latitude => d3.range(-180, 181, 2).map(longitude => [longitude, latitude]))];
        const facing = ((30 * Math.round(turn[0] / 30) + 180) % 360 + 360) % 360 - 180;
        const names = [...meridians.filter(longitude => Math.cos(RADIANS * (longitude - turn[0])) > 0.4)
          .map(longitude => [[longitude, 0], longitudeText(longitude)]),
                       ...parallels.filter(Boolean).map(latitude => [[facing, latitude], latitudeText(latitude)])];
        const graticule = inside.append('path').attr('stroke', INK).attr('stroke-opacity', 0.25);
        const coasts = inside.append('path').attr('class', 'coastlines').attr('stroke', INK).attr('stroke-width', 0.6);
        return () => {
          graticule.attr('d', pathOf(lines));
          coasts.attr('d', pathOf(coastlines));
          outside.selectAll('text').data(names.map(([at, text]) => ({at: onScreen(at), text})).filter(({at}) => at)).join('text')
            .attr('x', ({at}) => at[0] + 2).attr('y', ({at}) => at[1] - 2).attr('stroke', 'white').attr('stroke-width', 2)
            .attr('paint-order', 'stroke').text(({text}) => text);
        };
      },
    };
  }
  return {aspect: 0.62, margins: [0, 0], turns: true, scene, data: phase => gridRows(field, component, phase)};
}
