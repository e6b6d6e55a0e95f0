// A field on a cut through the axis, with longitude 0 to the right and 180 to the left.
import {givenKey, run, summary} from './data.js';
import {partsOf} from './map_view.js';
import {raster, valueOf} from './picture.js';
import {digits, INK} from './words.js';

/**
 * @typedef {object} Section
 * @property {number} extent  The half width, in km.
 * @property {(x: number, z: number, out: Float64Array) => boolean} sample  Gives three complex numbers, and
 *   says whether the point is in the planet.
 */

/** Whether the interfaces are spheres, as far as a picture can tell. */
const isRound = summary.command !== 'modes' ||
  !(summary.polar_radius_km < 0.99 * summary.equatorial_radius_km || summary.semi_axes_km?.[2] < 0.99 * summary.semi_axes_km?.[0] ||
    givenKey('Model/Topography') || givenKey('Mesh/File'));

/** If so, the radii in km at which the radial model turns from solid to fluid, or back. */
export const fluidBoundaries = (isRound && run.profile || [])
  .filter((row, k, rows) => k > 0 && (row[3] === 0) !== (rows[k - 1][3] === 0)).map(row => row[0]);

/**
 * The section that is bilinear among the points of a square grid, which goes row by row from the top.
 * `values` has six numbers for each, and NaN outside the planet.
 * @param {number} size @param {number} extent @param {Float64Array} values
 * @param {(x: number, z: number) => number} [zoneOf]  Zero outside the planet. The field may jump between zones.
 * @returns {Section}
 */
export function gridSection(size, extent, values, zoneOf) {
  const zones = Int8Array.from({length: size * size}, (_, k) =>
    zoneOf?.(extent * ((2 * (k % size) + 1) / size - 1), extent * (1 - (2 * Math.floor(k / size) + 1) / size)) ?? 1);
  return {extent, sample(x, z, out) {
    const zone = zoneOf?.(x, z) ?? +(x * x + z * z <= extent * extent);
    if (zone === 0) return false;
    const row = (1 - z / extent) * size / 2 - 0.5, column = (1 + x / extent) * size / 2 - 0.5;
    const top = Math.floor(row), left = Math.floor(column);
    let total = 0;
    out.fill(0);
    for (let i = Math.max(top, 0); i <= Math.min(top + 1, size - 1); ++i)
      for (let j = Math.max(left, 0); j <= Math.min(left + 1, size - 1); ++j) {
        const at = 6 * (i * size + j);
        if (Number.isNaN(values[at])) continue;
        // A point of another zone counts only where there is no other.
        const weight = zones[i * size + j] === zone ? (1 - Math.abs(row - i)) * (1 - Math.abs(column - j)) + 1e-9 : 1e-18;
        total += weight;
        for (let c = 0; c < 6; ++c) out[c] += weight * values[at + c];
      }
    for (let c = 0; c < 6; ++c) out[c] /= total;
    return total > (zoneOf ? 0 : 0.15);
  }};
}

/** Calls `visit` with x, z and the six numbers at the points of a coarse grid. @param {Section} section */
export function visitSection({extent, sample}, visit, size = 60) {
  const out = new Float64Array(6);
  for (let i = 0; i < size; ++i)
    for (let j = 0; j < size; ++j) {
      const x = extent * ((2 * j + 1) / size - 1), z = extent * (1 - (2 * i + 1) / size);
      if (sample(x, z, out)) visit(x, z, out);
    }
}

/**
 * @param {Section} section
 * @param {number} component
 * @returns {import('./picture.js').View}
 */
export function cutView(section, component) {
  const {extent, sample} = section, [first, count] = partsOf(component), out = new Float64Array(6);
  /** @type {import('./picture.js').View['scene']} */
  function scene(frame) {
    const x = frame.transform.rescaleX(d3.scaleLinear([-extent, extent], [0, frame.width]));
    const z = frame.transform.rescaleY(d3.scaleLinear([extent, -extent], [0, frame.height]));
    const start = x.invert(0), perPixel = x.invert(1) - start;
    return {
      paint: raster(frame, count, (across, down, values, at) => {
        const height = z.invert(down);
        for (let j = 0; j < across.length; ++j)
          if (sample(start + perPixel * across[j], height, out))
            for (let c = 0; c < 2 * count; ++c) values[at + 2 * count * j + c] = out[first + c];
      }),
      read([across, down], phase) {
        const a = x.invert(across), b = z.invert(down);
        return sample(a, b, out) ? [`x ${digits(a)} km, z ${digits(b)} km, radius ${digits(Math.hypot(a, b))} km`,
                                    valueOf(out, first, count, Math.cos(phase), Math.sin(phase))] : undefined;
      },
      decorate(inside, outside) {
        inside.selectAll('circle').data(fluidBoundaries).join('circle').attr('cx', x(0)).attr('cy', z(0))
          .attr('r', radius => x(radius) - x(0)).attr('stroke', INK).attr('stroke-opacity', 0.3);
        const axis = (kind, scale) => outside.append('g').attr('color', INK)
          .call(kind(scale).ticks(frame.width / 70).tickSizeOuter(0).tickFormat(value => digits(value, 8).replace('-', '−')));
        axis(d3.axisBottom, x).attr('transform', `translate(0,${frame.height + 2})`);
        axis(d3.axisLeft, z).attr('transform', 'translate(-2,0)');
        const name = text => outside.append('text').attr('text-anchor', 'middle').text(text);
        name('x, km, towards longitude 0').attr('x', frame.width / 2).attr('y', frame.height + 33);
        name('z, km').attr('transform', `translate(-48,${frame.height / 2}) rotate(-90)`);
      },
    };
  }
  function data(phase) {
    /** @type {(string | number)[][]} */
    const rows = [['x, km', 'z, km']];
    visitSection(section, (x, z, values) => rows.push([x, z, valueOf(values, first, count, Math.cos(phase), Math.sin(phase))]));
    return rows;
  }
  return {aspect: 1, margins: [60, 38], scene, data};
}
