// What a chart draws inside its axes.
import {FAINT, INK} from './words.js';

/**
 * @typedef {{x: number, y: number, error?: number, text?: string, item?: any}} Point
 * @typedef {object} Series
 * @property {string} name
 * @property {string} colour
 * @property {'line' | 'dots' | 'stems' | 'guide'} kind  A guide is a faint line that holds no data.
 * @property {Point[]} points  A line breaks at a y that is NaN.
 * @property {number} [size]  Of the dots, which otherwise shrink as they grow many.
 * @typedef {{x: number, y: number, text: string, colour?: string}} Label
 * @typedef {{from: number, to: number, name: string}} Zone
 * @typedef {((value: number) => number) & {domain: () => number[], range: () => number[], invert: any}} Scale
 */

/** Browsers misplace what lies very far outside. */
const pixel = value => Math.round(10 * Math.max(-1e5, Math.min(1e5, value))) / 10;

/** Of points that fall on one pixel it draws one, so that thousands take no time. */
function spots(points, x, y, mark) {
  const taken = new Set(), [left, right] = x.range();
  let path = '';
  for (const point of points) {
    const across = x(point.x), up = y(point.y), key = 1e5 * Math.round(across) + Math.round(up);
    if (!(across > left - 9 && across < right + 9) || !Number.isFinite(up) || taken.has(key)) continue;
    taken.add(key);
    path += `M${pixel(across)},${mark(pixel(up), point)}`;
  }
  return path;
}

/** The path of points as dots, or as stems from zero. @param {Point[]} points @param {Scale} x @param {Scale} y */
export const spotPath = (points, x, y, asStems = false) =>
  spots(points, x, y, up => asStems ? `${pixel(y(0))}V${up}` : `${up}h0.01`);

/** @param {Series} series @param {Scale} x @param {Scale} y */
export function drawSeries(group, series, x, y) {
  const {name, colour, kind, points, size} = series;
  const path = width => group.append('path').attr('fill', 'none').attr('stroke', colour).attr('stroke-width', width);
  const [left, right] = x.domain();
  if (points.some(point => point.error))
    path(1).attr('d', spots(points, x, y, (_, {y: value, error}) =>
      error ? `${pixel(y(value - error))}V${pixel(y(value + error))}` : '0'));
  if (kind === 'dots' || kind === 'stems') {
    const n = points.reduce((count, point) => count + +(point.x >= left && point.x <= right), 0);
    const width = kind === 'stems' ? (n > 300 ? 0.8 : 1.5) : n > 3000 ? 2 : n > 300 ? 3.5 : 7;
    path(size ?? width).attr('data-series', name).attr('stroke-linecap', kind === 'dots' ? 'round' : 'butt')
      .attr('d', spotPath(points, x, y, kind === 'stems'));
    return;
  }
  const isNear = k => points[k]?.x >= left && points[k]?.x <= right;
  const isCrossed = k => (points[k - 1]?.x < left && points[k].x > right) || (points[k].x < left && points[k + 1]?.x > right);
  const line = d3.line().x(point => pixel(x(point.x))).y(point => pixel(y(point.y)))
    .defined((point, k) => Number.isFinite(y(point.y)) && (isNear(k) || isNear(k - 1) || isNear(k + 1) || isCrossed(k)));
  path(kind === 'guide' ? 0.6 : points.length > 1000 ? 1 : 1.6).attr('data-series', kind === 'line' ? name : null)
    .attr('opacity', kind === 'guide' ? 0.5 : null).attr('stroke-linejoin', 'round').attr('d', line(points));
}

/**
 * Names above their points, the first ones first. One that would cover another tries `tiers` places,
 * up or else down, and then waits for the reader to zoom in.
 * @param {Label[]} labels @param {Scale} x @param {Scale} y
 */
export function drawLabels(group, labels, x, y, tiers = 1) {
  const [left, right] = x.range(), [bottom, top] = y.range(), boxes = [];
  for (const label of labels) {
    const across = x(label.x), half = 3.6 * label.text.length + 2, base = y(label.y) - 9;
    if (!(across >= left && across <= right && base < bottom && base > top)) continue;
    const middle = Math.max(left + half, Math.min(right - half, across));
    const above = d3.range(tiers).map(tier => Math.max(base, top + 11) - 13 * tier);
    for (const up of above.map((height, tier) => height > top + 10 ? height : base + 15 + 13 * tier)) {
      if (boxes.some(box => Math.abs(box.up - up) < 12 && Math.abs(box.middle - middle) < box.half + half)) continue;
      boxes.push({middle, up, half});
      group.append('text').attr('class', 'name').attr('x', middle).attr('y', up).attr('text-anchor', 'middle')
        .attr('font-size', 11).attr('fill', label.colour ?? INK).text(label.text);
      break;
    }
  }
}

/** Shaded ranges of x. @param {Zone[]} zones @param {Scale} x @param {Scale} y */
export function drawZones(group, zones, x, y) {
  const [left, right] = x.range(), [bottom, top] = y.range();
  for (const {from, to, name} of zones) {
    const start = Math.max(x(from), left), width = Math.min(x(to), right) - start;
    if (!(width > 0)) continue;
    group.append('rect').attr('x', start).attr('y', top).attr('width', width).attr('height', bottom - top)
      .attr('fill', FAINT).attr('fill-opacity', 0.15).attr('stroke', 'white');
    if (width > 7 * name.length)
      group.append('text').attr('x', start + width / 2).attr('y', bottom - 5).attr('text-anchor', 'middle')
        .attr('font-size', 11).attr('fill', '#6b7484').text(name);
  }
}

/** Lays the names of series out in lines, and returns their height. @param {Series[]} series */
export function drawLegend(group, series, left, right) {
  const entries = new Map(series.filter(({kind}) => kind !== 'guide').map(({name, colour}) => [name, colour]));
  if (entries.size < 2) return 0;
  let across = left, up = 10;
  for (const [name, colour] of entries) {
    const width = 26 + 6.4 * name.length;
    if (across > left && across + width > right) [across, up] = [left, up + 16];
    group.append('circle').attr('cx', across + 4).attr('cy', up - 2).attr('r', 4).attr('fill', colour);
    group.append('text').attr('x', across + 12).attr('y', up + 2).attr('fill', INK).text(name);
    across += width;
  }
  return up + 6;
}
