// All text reaches the page through textContent, so a user's text is never read as markup.
const byId = id => document.getElementById(id);

function add(parent, tag, attributes = {}, text = '') {
  const inSvg = tag === 'svg' || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag)
                     : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// The range of some values with a margin, never of zero length.
function span(values, margin = 0.04) {
  const low = values.reduce((a, b) => Math.min(a, b)), high = values.reduce((a, b) => Math.max(a, b));
  const room = high > low ? margin * (high - low) : 0.1 * Math.abs(high) || 1;
  return [low - room, high + room];
}

function ticks([low, high], count, least = 0) {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(least, power * [1, 2, 5, 10].find(factor => power * factor >= rough));
  const values = [];
  for (let k = Math.ceil(low / step); k * step <= high; ++k) values.push(+(k * step).toPrecision(10));
  return values;
}

// Draws axes. An axis is {range, title} and perhaps `whole`, `log` or `bare`.
function chart(parent, width, height, across, up) {
  const svg = add(parent, 'svg', {viewBox: `0 0 ${width} ${height}`, role: 'img',
                                  'aria-label': `${up.title} against ${across.title}`});
  const left = 68, right = width - 12, top = 8, bottom = height - (across.bare ? 6 : 40);
  const scale = ({range}, from, to) => v => from + (to - from) * (v - range[0]) / (range[1] - range[0]);
  const x = scale(across, left, right), y = scale(up, bottom, top);
  const name = (axis, v) => axis.log ? (Math.abs(v) < 4 ? +(10 ** v).toPrecision(1) : `1e${v}`) : v !== 0 && Math.abs(v) < 1e-4 ? v.toExponential() : v;
  for (const v of ticks(across.range, width / 80, across.whole ? 1 : 0)) {
    add(svg, 'line', {class: 'grid', x1: x(v), x2: x(v), y1: top, y2: bottom});
    if (!across.bare) add(svg, 'text', {x: x(v), y: bottom + 16, 'text-anchor': 'middle'}, name(across, v));
  }
  for (const v of up.bare ? [] : ticks(up.range, height / 45, up.log ? 1 : 0)) {
    add(svg, 'line', {class: 'grid', x1: left, x2: right, y1: y(v), y2: y(v)});
    add(svg, 'text', {x: left - 6, y: y(v) + 4, 'text-anchor': 'end'}, name(up, v));
  }
  add(svg, 'rect', {class: 'frame', x: left, y: top, width: right - left, height: bottom - top});
  if (!across.bare)
    add(svg, 'text', {x: (left + right) / 2, y: height - 5, 'text-anchor': 'middle'}, across.title);
  add(svg, 'text', {transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle'},
      up.title);
  return {
    svg, x, y,
    curve: (points, colour, thickness = 1.5) => add(svg, 'polyline', {
      points: points.map(([a, b]) => `${x(a).toFixed(1)},${y(b).toFixed(1)}`).join(' '),
      fill: 'none', stroke: colour, 'stroke-width': thickness}),
    dot: (a, b, colour, r = 3.5) => add(svg, 'circle', {cx: x(a), cy: y(b), r, fill: colour}),
    legend: entries => entries.forEach(([text, colour], k) => {
      add(svg, 'circle', {cx: left + 14, cy: top + 14 + 17 * k, r: 4, fill: colour});
      add(svg, 'text', {x: left + 24, y: top + 18 + 17 * k}, text);
    }),
  };
}

// An empty place in a section, for figures that are drawn again and again.
function stage(section) {
  section.querySelector('.stage')?.remove();
  return add(section, 'div', {class: 'stage'});
}
