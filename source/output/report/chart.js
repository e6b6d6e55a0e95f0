// A chart: rows of series that share their x axis.
import {drawAxes, rangeOf, roomOf, scaleOf} from './chart_axes.js';
import {drawLabels, drawLegend, drawSeries, drawZones, spotPath} from './chart_marks.js';
import {clipIn, figure} from './figure.js';
import {digits, INK, listed, MARK} from './words.js';

/**
 * @typedef {import('./chart_marks.js').Point} ChartPoint
 * @typedef {object} ChartRow
 * @property {import('./chart_axes.js').Axis} y
 * @property {import('./chart_marks.js').Series[]} series
 * @property {number} [height]
 * @property {import('./chart_marks.js').Label[]} [labels]
 * @property {number} [tiers]  Of the labels.
 *
 * @typedef {object} ChartPlan
 * @property {string} title
 * @property {import('./chart_axes.js').Axis} x
 * @property {ChartRow[]} rows
 * @property {import('./chart_marks.js').Zone[]} [zones]
 * @property {boolean} [boxZoom]  A drag zooms y too. Otherwise y fits what is in view.
 * @property {(item: any) => string} [nameOf]  The name of a point's item.
 * @property {(item: any) => void} [pick]  What a click on it does.
 *
 * @typedef {{items?: Set<any>, range?: number[]}} Marks  Items to ring, and a range of x to shade.
 */

/** A pointer this many pixels from a dot is on it. */
const REACH = 24;

/** Draws a chart, and returns what sets its marks. @param {ChartPlan} plan @returns {(marks: Marks) => void} */
export function chart(parent, plan) {
  const {rows} = plan;
  const entries = rows.map(row => row.series.filter(series => series.kind !== 'guide'));
  const wholeRange = rangeOf(plan.x, entries.flat().flatMap(series => series.points.map(point => point.x)));

  // The view. A row without a range of its own fits its points.
  let width = 0, xRange = wholeRange, yRanges = [], x, ys = [], layers = [], svg;
  /** @type {Marks} */
  let marks = {};
  /** @type {{row: number, series: any, point: ChartPoint} | undefined} */
  let cursor;

  function fitted(k) {
    const values = [];
    for (const {points} of entries[k])
      for (const {x: across, y: up, error} of points)
        if (across >= xRange[0] && across <= xRange[1]) values.push(up - (error || 0), up + (error || 0));
    return rangeOf(rows[k].y, values, rows[k].labels ? 0.12 : 0);
  }

  function drawMarks() {
    layers.forEach((layer, k) => {
      layer.text('');
      const y = ys[k], {items, range} = marks;
      if (range && x(range[1]) >= 0 && x(range[0]) <= width) {
        const from = Math.max(x(range[0]), 0) - 2;
        layer.append('rect').attr('class', 'marked').attr('x', from).attr('width', Math.min(x(range[1]), width) + 2 - from)
          .attr('y', y.range()[1]).attr('height', y.range()[0] - y.range()[1]).attr('fill', MARK).attr('opacity', 0.2);
      }
      for (const {kind, points, colour} of items ? entries[k] : []) {
        const path = spotPath(points.filter(point => items?.has(point.item)), x, y, kind === 'stems');
        const stroke = (paint, size) => layer.append('path').attr('d', path).attr('stroke', paint)
          .attr('stroke-width', size).attr('stroke-linecap', 'round');
        if (!path) continue;
        stroke(MARK, kind === 'stems' ? 3.5 : 14).attr('class', 'marked');
        if (kind !== 'stems') [['white', 9.5], [colour, 7]].forEach(([paint, size]) => stroke(paint, size));
      }
    });
  }

  function draw() {
    svg.text('');
    let top = 8 + drawLegend(svg.append('g').attr('class', 'legend'), entries.flat(), 50, width);
    ys = rows.map((row, k) => {
      const height = row.height ?? 280;
      top += height + 10;
      return scaleOf(row.y, yRanges[k] ?? fitted(k), [top - 10, top - 10 - height]);
    });
    x = scaleOf(plan.x, xRange, [Math.max(...rows.map((row, k) => roomOf(row.y, ys[k]))), width - 14]);
    svg.attr('width', width).attr('height', top + 32);
    layers = rows.map((row, k) => {
      const y = ys[k], group = svg.append('g').attr('class', 'row'), [left, right] = x.range(), [bottom, upper] = y.range();
      drawAxes(group, plan.x, row.y, x, y, k === rows.length - 1);
      const [box, clip] = clipIn(svg, 'rect');
      box.attr('x', left).attr('y', upper).attr('width', right - left).attr('height', bottom - upper);
      const inside = group.append('g').attr('clip-path', clip);
      drawZones(inside, plan.zones ?? [], x, y);
      for (const series of row.series) drawSeries(inside, series, x, y);
      drawLabels(inside, row.labels ?? [], x, y, row.tiers);
      const layer = inside.append('g');
      group.append('g').attr('class', 'passing').call((plan.boxZoom ? d3.brush() : d3.brushX()).touchable(false)
        .extent([[left, upper], [right, bottom]]).on('end', () => endDrag(k)));
      return layer;
    });
    svg.append('circle').attr('class', 'passing cursor').attr('r', 0).attr('fill', 'none').attr('stroke', INK)
      .attr('pointer-events', 'none');
    drawMarks();
  }

  /** Shows the pixels from `left` to `right`, unless that is too little for a number's digits. */
  function show(left, right) {
    const low = x.invert(left), high = x.invert(right), whole = scaleOf(plan.x, wholeRange, [0, 1]);
    if (!(high - low > 1e-10 * Math.abs(high))) return;
    const size = Math.min(whole(high) - whole(low), 1), start = Math.max(0, Math.min(whole(low), 1 - size));
    xRange = size > 0.999 ? wholeRange : [whole.invert(start), whole.invert(start + size)];
    if (size > 0.999) yRanges = [];
    draw();
  }

  /** A drag zooms, and a click picks. */
  function endDrag(k) {
    const {selection, sourceEvent} = d3.event, place = d3.clientPoint(svg.node(), sourceEvent);
    const [[left, upper], [right, lower]] = !selection ? [place, place] : plan.boxZoom ? selection : selection.map(v => [v, 0]);
    if (right - left > 4) {
      if (lower - upper > 4) yRanges[k] = [ys[k].invert(lower), ys[k].invert(upper)];
      xRange = x.invert(right) - x.invert(left) > 1e-10 * Math.abs(xRange[1]) ? [x.invert(left), x.invert(right)] : xRange;
      return draw();
    }
    cursor = nearest(place);
    if (selection) draw();
    if (cursor?.point.item !== undefined) plan.pick?.(cursor.point.item);
  }

  function nearest(place) {
    const [across, up] = place;
    const row = ys.findIndex(y => up <= y.range()[0] && up >= y.range()[1]), y = ys[row];
    if (row < 0 || across < x.range()[0] || across > x.range()[1]) return undefined;
    const low = Math.max(x.invert(across - REACH), xRange[0]), high = Math.min(x.invert(across + REACH), xRange[1]);
    let best, least = Infinity;
    for (const series of entries[row])
      for (const point of series.points) {
        if (point.x < low || point.x > high) continue;
        const weight = {dots: 1, line: 0.02, stems: 0}[series.kind];
        const distance = Math.hypot(x(point.x) - across, weight * (y(point.y) - up));
        if (distance < least && distance < REACH) [best, least] = [{row, series, point}, distance];
      }
    return best;
  }

  /** Rings a point, and returns its place and its values. */
  function visit(found) {
    const ring = svg.select('.cursor').attr('r', found ? 5 : 0);
    if (!found) return undefined;
    const {row, series, point} = found, place = [x(point.x), ys[row](point.y)];
    ring.attr('cx', place[0]).attr('cy', place[1]);
    return {place, text: listed([
      nameOf(point) || series.name, `${plan.x.label}: ${digits(point.x, 8)}`,
      !rows[row].y.bare && `${rows[row].y.label}: ${digits(point.y, 7)}${point.error ? ` ± ${digits(point.error, 2)}` : ''}`,
    ], '\n')};
  }
  const nameOf = point => point.text ?? (point.item === undefined ? '' : plan.nameOf?.(point.item) ?? '');

  /** Left and right go through the points in view, up and down through the rows, and Enter picks. */
  function step(key) {
    if (key === 'Enter') {
      if (cursor?.point.item !== undefined) plan.pick?.(cursor.point.item);
      return undefined;
    }
    const rise = {ArrowUp: -1, ArrowDown: 1}[key] ?? 0, move = {ArrowLeft: -1, ArrowRight: 1}[key] ?? 0;
    const row = Math.max(0, Math.min(rows.length - 1, (cursor?.row ?? 0) + rise));
    const all = entries[row].flatMap(series => series.points.map(point => ({row, series, point})))
      .filter(({point}) => point.x >= xRange[0] && point.x <= xRange[1] && Number.isFinite(ys[row](point.y)))
      .sort((a, b) => a.point.x - b.point.x || a.point.y - b.point.y);
    const here = cursor?.point;
    let now = all.findIndex(({point}) => here ? point === here : marks.items?.has(point.item));
    if (now < 0 && here) now = all.findIndex(({point}) => point.x >= here.x);
    cursor = all[now < 0 ? 0 : Math.max(0, Math.min(all.length - 1, now + move))];
    return visit(cursor);
  }

  function zoom(factor, place) {
    const [left, right] = x.range();
    const marked = entries.flat().flatMap(series => series.points).find(point => marks.items?.has(point.item));
    const aim = place?.[0] ?? (marked ? x(marked.x) : marks.range ? x(d3.mean(marks.range)) : NaN);
    const middle = aim >= left && aim <= right ? aim : (left + right) / 2;
    if (factor < 1) yRanges = [];
    show(middle + (left - middle) / factor, middle + (right - middle) / factor);
  }

  function pan(rightward, upward) {
    const [left, right] = x.range();
    yRanges = yRanges.map((_, k) => ys[k].range().map(end => ys[k].invert(end - upward * (rows[k].height ?? 280))));
    show(left + rightward * (right - left), right + rightward * (right - left));
  }

  const data = () => [
    ['series', 'name', plan.x.label, 'quantity', 'value', 'error'],
    ...entries.flatMap((all, k) => all.flatMap(series => series.points.filter(point => !Number.isNaN(point.y)).map(point =>
      [series.name, nameOf(point), point.x, ...rows[k].y.bare ? ['', ''] : [rows[k].y.label, point.y], point.error || ''])))];

  figure(parent, plan.title, (plot, drawing) => {
    svg = drawing;
    plot.on('pointerleave.cursor', () => visit(undefined));
    return {
      draw: room => { width = room; draw(); },
      reset: () => { [xRange, yRanges] = [wholeRange, []]; draw(); },
      read: place => visit(nearest(place))?.text ?? '',
      zoom, pan, step, data,
    };
  });
  return given => {
    marks = given;
    if (!marks.items?.has(cursor?.point.item)) cursor = undefined;
    drawMarks();
  };
}
