// A field on a map of the whole planet, in Kavrayskiy's seventh projection. Its parallels are evenly
// spaced, so nodal lines near the poles stay apart.
import {run, unpack} from './data.js';
import {gridOf, RADIANS, scalarField, sumOrders, valueAt} from './harmonics.js';
import {picture, raster, valueOf} from './picture.js';
import {digits, FAINT, INK} from './words.js';

/** Lines of longitudes and latitudes in degrees. Only the Earth has any. @type {number[][][]} */
export const coastlines = [];
if (run.coastlines) {
  const values = unpack(run.coastlines);
  for (let k = 0, line = []; k < values.length; k += 2)
    if (!Number.isNaN(values[k])) line.push([values[k], values[k + 1]]);
    else coastlines.push(line.splice(0));
}

const halfWidthAt = latitude => 1.5 * Math.sqrt(Math.max(Math.PI ** 2 / 3 - latitude ** 2, 1e-6));
const kavrayskiy = Object.assign((longitude, latitude) => [longitude / Math.PI * halfWidthAt(latitude), latitude],
                                 {invert: (x, y) => [Math.PI * x / halfWidthAt(y), y]});

const angleText = (angle, positive, negative) =>
  `${digits(Math.abs(angle))}°${angle === 0 || Math.abs(angle) === 180 ? '' : angle > 0 ? positive : negative}`;
export const latitudeText = latitude => angleText(latitude, 'N', 'S');
export const longitudeText = longitude => angleText(longitude, 'E', 'W');
export const placeText = (latitude, longitude) =>
  `${latitudeText(+latitude.toFixed(1))}, ${longitudeText(+longitude.toFixed(1))}`;

/** The first number of a component among the six of a point, and how many complex ones make it. 3 is the length. */
export const partsOf = component => component === 3 ? [0, 3] : [2 * component, 1];

/** The `data` of a map or a globe. */
export function gridRows(field, component, phase) {
  const {latitudes, longitudes, values} = gridOf(field), [first, count] = partsOf(component);
  return [['latitude', 'longitude'], ...latitudes.flatMap((latitude, i) => longitudes.map((longitude, j) =>
    [latitude, longitude, valueOf(values, 6 * (i * longitudes.length + j) + first, count, Math.cos(phase), Math.sin(phase))]))];
}

/** Parallels and meridians, with their names along the left and the lower edge of what is in view. */
function drawGraticule(inside, outside, projection, {width, height, transform}) {
  const spacing = [1, 2, 5, 10, 15, 30].find(step => step * transform.k * width >= 360 * 36) ?? 30;
  const path = d3.geoPath(projection), graticule = d3.geoGraticule().extent([[-180, -90], [180, 90.001]]).step([spacing, spacing]);
  inside.append('path').attr('d', path(graticule())).attr('stroke', INK).attr('stroke-opacity', 0.13);
  inside.append('path').attr('d', path({type: 'Sphere'})).attr('stroke', FAINT);
  for (const latitude of d3.range(-90 + spacing, 90, spacing)) {
    const [x, y] = projection([-180, latitude]);
    if (y > 0 && y < height)
      outside.append('text').attr('x', Math.max(x, 0) - 5).attr('y', y + 4).attr('text-anchor', 'end').text(latitudeText(latitude));
  }
  const pole = projection([0, -90])[1], lowest = pole < height + 1 ? -90 : projection.invert([projection([0, 0])[0], height])[1];
  const gap = projection([spacing, lowest])[0] - projection([0, lowest])[0];
  const stride = spacing * ([1, 2, 3, 6].find(count => count * gap > 40) ?? 6);
  for (const longitude of d3.range(-180, 181, stride)) {
    const [x] = projection([longitude, lowest]);
    if (x >= 0 && x <= width)
      outside.append('text').attr('x', x).attr('y', Math.min(pole, height) + 14).attr('text-anchor', 'middle').text(longitudeText(longitude));
  }
}

/** The paths of the last few projections, since most maps are drawn as the one before was. */
const coastPaths = new Map();

function coastPath(projection) {
  const key = `${projection.scale()} ${projection.translate()}`;
  if (coastPaths.size > 8) coastPaths.clear();
  if (!coastPaths.has(key))
    coastPaths.set(key, d3.geoPath(projection)({type: 'MultiLineString', coordinates: coastlines}).replace(/(\.\d)\d+/g, '$1'));
  return coastPaths.get(key);
}

/** Arrows of the horizontal motion, the longest for `largest`. Returns what sets their phase. */
function drawArrows(inside, projection, {width, height}, field, largest) {
  const gap = 26, arrows = [];
  for (let y = (height % gap + gap) / 2; y < height; y += gap)
    for (let x = (width % gap + gap) / 2; x < width; x += gap) {
      const [longitude, latitude] = projection.invert([x, y]), [backX, backY] = projection([longitude, latitude]);
      if (!(Math.hypot(backX - x, backY - y) < 0.5) || Math.abs(latitude) > 85) continue;
      const [toX, toY] = projection([longitude, latitude + 0.01]), step = Math.hypot(toX - backX, toY - backY);
      arrows.push({x, y, north: [(toX - backX) / step, (toY - backY) / step], u: valueAt(field, RADIANS * latitude, RADIANS * longitude)});
    }
  const path = inside.append('path').attr('class', 'arrows').attr('stroke', INK).attr('stroke-opacity', 0.65);
  return phase => path.attr('d', arrows.map(({x, y, north, u}) => {
    const [along, east] = [2, 4].map(at => 0.8 * gap * valueOf(u, at, 1, Math.cos(phase), Math.sin(phase)) / largest);
    const dx = east + along * north[0], dy = along * north[1], size = Math.hypot(dx, dy), head = Math.min(4 / size, 0.4);
    const barb = side => [x + dx / 2 - head * (dx + side * dy), y + dy / 2 - head * (dy - side * dx)].map(v => v.toFixed(1));
    const tip = [x + dx / 2, y + dy / 2].map(v => v.toFixed(1));
    return size < 1.5 ? '' : `M${(x - dx / 2).toFixed(1)},${(y - dy / 2).toFixed(1)}L${tip}M${barb(0.5)}L${tip}L${barb(-0.5)}`;
  }).join(''));
}

/**
 * @param {import('./harmonics.js').Field} field
 * @param {number} component  Up, north, east, or the length.
 * @param {number} arrowScale  The motion of the longest arrow; zero for none.
 * @returns {import('./picture.js').View}
 */
export function mapView(field, component = 0, arrowScale = 0) {
  const [first, count] = partsOf(component), highestOrder = d3.max(field.orders, Math.abs) ?? 0;
  /** @type {import('./picture.js').View['scene']} */
  function scene(frame) {
    const {width, height, transform} = frame;
    const projection = d3.geoProjection(kavrayskiy).fitSize([width, height], {type: 'Sphere'}).precision(0.3);
    projection.scale(transform.k * projection.scale()).translate(transform.apply(projection.translate()));
    const middle = projection([0, 0])[0], upper = projection([0, 90])[1], lower = projection([0, -90])[1];

    /** A line of the screen is a parallel, along which the longitude grows evenly. All is in radians. */
    function parallelAt(down) {
      if (down < upper || down > lower) return undefined;
      const latitude = projection.invert([middle, down])[1];
      return {latitude: RADIANS * latitude, perPixel: Math.PI / 2 / (projection([90, latitude])[0] - middle)};
    }
    return {
      paint: raster(frame, count, (across, down, values, at) => {
        const parallel = parallelAt(down);
        if (!parallel) return;
        const factors = field.at(parallel.latitude).slice(first / 2);

        // Between pixels that are a twentieth of the shortest wave apart, straight lines will do.
        const angle = j => (across[j] - middle) * parallel.perPixel, size = 2 * count;
        const stride = Math.max(1, Math.min(8, Math.floor(0.3 / (highestOrder * (angle(1) - angle(0))))));
        const start = d3.bisectLeft(across, middle - Math.PI / parallel.perPixel);
        const end = d3.bisectRight(across, middle + Math.PI / parallel.perPixel) - 1;
        for (let j = start, before = start; j <= end; before = j, j = j < end ? Math.min(j + stride, end) : end + 1) {
          for (let c = 0; c < count; ++c) sumOrders(field.orders, factors[c], angle(j), values, at + size * j + 2 * c);
          for (let k = size * (before + 1); k < size * j; ++k) {
            const low = values[at + size * before + k % size], high = values[at + size * j + k % size];
            values[at + k] = low + (high - low) * (Math.floor(k / size) - before) / (j - before);
          }
        }
      }),
      read([x, y], phase) {
        const parallel = parallelAt(y), longitude = (x - middle) * (parallel?.perPixel ?? NaN);
        if (!parallel || Math.abs(longitude) > Math.PI) return undefined;
        return [placeText(parallel.latitude / RADIANS, longitude / RADIANS),
                valueOf(valueAt(field, parallel.latitude, longitude), first, count, Math.cos(phase), Math.sin(phase))];
      },
      decorate(inside, outside) {
        drawGraticule(inside, outside, projection, frame);
        if (2 * field.degree > height * transform.k * Math.min(devicePixelRatio, 2))
          outside.append('text').attr('class', 'passing').attr('y', 8).text('Zoom in: the pattern is finer than the pixels.')
            .attr('stroke', 'white').attr('stroke-width', 3).attr('paint-order', 'stroke');
        if (coastlines.length > 0)
          inside.append('path').attr('class', 'coastlines').attr('stroke', INK).attr('stroke-width', 0.6).attr('stroke-opacity', 0.8)
            .attr('d', coastPath(projection));
        return arrowScale > 0 ? drawArrows(inside, projection, frame, field, arrowScale) : undefined;
      },
    };
  }
  return {aspect: 0.578, margins: [28, 18], scene, data: phase => gridRows(field, component, phase)};
}

/** The largest size of the real field of these rows of harmonics. @param {number[][]} rows */
export const largestOf = rows =>
  gridOf(scalarField(rows), 360, 60).values.reduce((most, value, k) => k % 6 === 0 ? Math.max(most, Math.abs(value)) : most, 0);

/**
 * The map of a real field, from rows [s, t, real, imaginary].
 * @param {string} title @param {string} unit @param {number[][]} rows
 * @param {import('./picture.js').PicturePlan['palette']} palette
 */
export const scalarMap = (parent, title, unit, rows, palette, limit = largestOf(rows)) =>
  picture(parent, {title, unit, limit, palette, view: mapView(scalarField(rows))});
