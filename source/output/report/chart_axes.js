// The scales and the axes of a chart.
import {digits, FAINT, INK} from './words.js';

/**
 * @typedef {object} Axis
 * @property {string} label  With its unit.
 * @property {boolean} [log]
 * @property {boolean} [whole]  Its ticks are at whole numbers.
 * @property {boolean} [bare]  It has no ticks.
 * @property {boolean} [tight]  It has no margin.
 * @property {boolean} [zero]  It begins at zero.
 * @property {number[]} [range]
 * @property {number[]} [ticks]
 */

/** The range that shows these values, never of zero length. @param {Axis} axis @param {number[]} values */
export function rangeOf(axis, values, headroom = 0) {
  if (axis.range) return axis.range;
  const [first = 0, high = 1] = d3.extent(axis.log ? values.filter(v => v > 0).map(Math.log10) : values);
  const low = axis.zero ? Math.min(first, 0) : first;
  const room = high - low > 1e-12 * Math.abs(high) ? (axis.tight ? 0 : Math.max(0.05 * (high - low), axis.whole ? 0.3 : 0)) :
    axis.whole || axis.log ? 1 : 0.1 * Math.abs(high) || 1;
  const range = [axis.zero && low === 0 ? 0 : low - room, high + room + headroom * (high - low)];
  return axis.log ? range.map(power => 10 ** power) : range;
}

/** @param {Axis} axis @param {number[]} domain @param {number[]} range */
export const scaleOf = (axis, domain, range) => (axis.log ? d3.scaleLog() : d3.scaleLinear()).domain(domain).range(range);

/** @param {Axis} axis */
function ticksOf(axis, scale, count) {
  const [low, high] = scale.domain();
  if (axis.bare) return [];
  const given = axis.ticks?.filter(tick => tick >= low && tick <= high) ?? [];
  if (given.length > 1) return given;
  if (!axis.log || high < 5 * low)
    return d3.ticks(low, high, count).filter(tick => !axis.whole || Number.isInteger(tick));
  const decades = Math.log10(high / low), stride = Math.ceil(decades / count);
  const factors = decades < count / 2.5 || decades < 1.5 ? [1, 2, 5] : [1];
  return d3.range(Math.floor(Math.log10(low)), Math.log10(high) + 1).filter(power => power % stride === 0)
    .flatMap(power => factors.map(factor => +`${factor}e${power}`)).filter(tick => tick >= low && tick <= high);
}

const tickText = value => digits(value, 12).replaceAll('-', '−');

function styled(axis) {
  axis.attr('font-size', 11).select('.domain').remove();
  axis.selectAll('line').attr('stroke', '#e8ebf0');
  axis.selectAll('text').attr('fill', INK);
}

/** The room that the ticks and the name of an upright axis take. @param {Axis} axis */
export const roomOf = (axis, scale) =>
  28 + 7 * Math.max(4, ...ticksOf(axis, scale, upwardTicks(scale)).map(tick => tickText(tick).length));

const upwardTicks = scale => Math.max(3, (scale.range()[0] - scale.range()[1]) / 45);

/** The grid and the frame of one row of a chart. The lowest row names the x axis. @param {Axis} across @param {Axis} up */
export function drawAxes(group, across, up, x, y, isLowest) {
  const [left, right] = x.range(), [bottom, top] = y.range();
  const longest = Math.max(...ticksOf(across, x, 8).map(tick => tickText(tick).length), 4);
  group.append('g').attr('class', 'x axis').attr('transform', `translate(0,${bottom})`)
    .call(d3.axisBottom(x).tickValues(ticksOf(across, x, Math.max(2, (right - left) / (36 + 10 * longest))))
      .tickSize(top - bottom).tickPadding(6).tickFormat(isLowest ? tickText : () => '')).call(styled);
  group.append('g').attr('class', 'y axis').attr('transform', `translate(${left},0)`)
    .call(d3.axisLeft(y).tickValues(ticksOf(up, y, upwardTicks(y))).tickSize(left - right).tickPadding(5)
      .tickFormat(tickText)).call(styled);
  group.append('rect').attr('class', 'frame').attr('x', left).attr('y', top).attr('width', right - left)
    .attr('height', bottom - top).attr('fill', 'none').attr('stroke', FAINT);
  const name = text => group.append('text').attr('text-anchor', 'middle').attr('fill', INK).text(text);
  name(up.label).attr('transform', `translate(12,${(top + bottom) / 2}) rotate(-90)`);
  if (isLowest) name(across.label).attr('x', (left + right) / 2).attr('y', bottom + 35);
}
