// A picture in colours, with its colour bar. A view says what lies where: a map, a globe or a cut.
import {clipIn, figure} from './figure.js';
import {digits, FAINT, INK} from './words.js';

/**
 * The part of a view that is shown. D3's zoom transform takes the view's own pixels to the screen's.
 * @typedef {{width: number, height: number, transform: any, turn: number[]}} Frame
 *
 * A view, made ready for one frame. The phase is omega t.
 * @typedef {object} Scene
 * @property {(canvas: HTMLCanvasElement, phase: number, colourOf: (value: number) => number) => void} paint
 * @property {(place: number[], phase: number) => [string, number] | undefined} read  A place's name and value.
 * @property {(inside: any, outside: any) => ((phase: number) => void) | void} decorate  Draws lines in the
 *   frame and labels around it, and may return what moves them.
 *
 * @typedef {object} View
 * @property {number} aspect  Its height over its width.
 * @property {number[]} margins  For its labels, to the left and below.
 * @property {boolean} [turns]  A drag turns it.
 * @property {(frame: Frame) => Scene} scene
 * @property {(phase: number) => (string | number)[][]} data  Rows of two coordinates and a value, with a head for those two.
 *
 * @typedef {object} PicturePlan
 * @property {string} title
 * @property {string} unit  The name of the colour bar.
 * @property {number} limit  The end of the colour bar.
 * @property {boolean} [isClipped]  Some values lie beyond it.
 * @property {keyof typeof PALETTES} palette
 * @property {View} view
 * @property {number} [phase]  The omega t at which it is first drawn.
 */

const PALETTES = {
  'red is positive': {signed: true, colour: share => d3.interpolateRdBu(1 - share)},
  'blue is positive': {signed: true, colour: share => d3.interpolateRdBu(share)},
  'from zero': {signed: false, colour: share => d3.interpolateYlOrRd(share)},
};
const N_SHADES = 255, BAR_ROOM = 50, HIGHEST = 440;

/** The value at some phase of a complex number at `at`; or with three of them in a row, the length of that vector. */
export function valueOf(values, at, count, cosine, sine) {
  const first = values[at] * cosine - values[at + 1] * sine;
  if (count === 1) return first;
  const second = values[at + 2] * cosine - values[at + 3] * sine, third = values[at + 4] * cosine - values[at + 5] * sine;
  return Math.sqrt(first * first + second * second + third * third);
}

/**
 * The `paint` of a scene of pixels. `fill` gives a row of them `count` complex numbers each; it gets
 * their places on the screen, and those that it leaves NaN stay clear.
 * @param {Frame} frame @param {(across: number[], down: number, values: Float32Array, at: number) => void} fill
 * @returns {Scene['paint']}
 */
export function raster({width, height}, count, fill) {
  const fineness = Math.min(devicePixelRatio, 2), nColumns = Math.round(fineness * width), nRows = Math.round(fineness * height);
  const values = new Float32Array(2 * count * nColumns * nRows).fill(NaN);
  const across = d3.range(nColumns).map(j => (j + 0.5) * width / nColumns);
  for (let i = 0; i < nRows; ++i) fill(across, (i + 0.5) * height / nRows, values, 2 * count * nColumns * i);
  const image = new ImageData(nColumns, nRows), pixels = new Uint32Array(image.data.buffer);
  return (canvas, phase, colourOf) => {
    const cosine = Math.cos(phase), sine = Math.sin(phase);
    for (let k = 0; k < pixels.length; ++k) pixels[k] = colourOf(valueOf(values, 2 * count * k, count, cosine, sine));
    if (canvas.width !== nColumns || canvas.height !== nRows) [canvas.width, canvas.height] = [nColumns, nRows];
    canvas.getContext('2d')?.putImageData(image, 0, 0);
  };
}

/** @param {PicturePlan} plan */
function drawColourBar(svg, plan, middle, top, width) {
  const {unit, limit, palette, isClipped} = plan;
  const textOf = value => (isClipped && Math.abs(value) === limit ? value > 0 ? '≥ ' : '≤ ' : '') + digits(value, 3).replaceAll('-', '−');
  const {signed, colour} = PALETTES[palette], bar = svg.append('g').attr('class', 'colour-bar')
    .attr('transform', `translate(${middle - width / 2},${top})`);
  bar.selectAll('rect').data(d3.range(64)).join('rect').attr('x', k => k * width / 64).attr('width', width / 64 + 0.5)
    .attr('height', 10).attr('fill', k => colour((k + 0.5) / 64));
  bar.append('rect').attr('width', width).attr('height', 10).attr('fill', 'none').attr('stroke', FAINT);
  bar.append('g').attr('transform', 'translate(0,10)').attr('color', INK)
    .call(d3.axisBottom(d3.scaleLinear([signed ? -limit : 0, limit], [0, width])).tickSize(3)
      .tickValues(signed ? [-limit, 0, limit] : [0, limit / 2, limit]).tickFormat(textOf))
    .attr('font-size', 11).select('.domain').remove();
  bar.append('text').attr('class', 'unit').attr('x', width / 2).attr('y', 39).attr('text-anchor', 'middle').attr('fill', INK).text(unit);
}

/** How the globe is turned, in degrees. It stays so from one mode to the next. */
const globeTurn = [20, 20];

/** Draws a picture, and returns what sets its phase. @param {PicturePlan} plan @returns {(phase: number) => void} */
export function picture(parent, plan) {
  const {view} = plan, {signed, colour} = PALETTES[plan.palette], limit = plan.limit || 1;
  const shades = Uint32Array.from(d3.range(N_SHADES), k => {
    const {r, g, b} = d3.rgb(colour(k / (N_SHADES - 1)));
    return 255 << 24 | b << 16 | g << 8 | r;
  });
  const zero = signed ? (N_SHADES - 1) / 2 : 0, slope = (N_SHADES - 1 - zero) / limit;
  const colourOf = value => Number.isNaN(value) ? 0 : shades[Math.max(0, Math.min(N_SHADES - 1, zero + slope * value + 0.5)) | 0];

  /** @type {Frame} */
  const frame = {width: 0, height: 0, transform: d3.zoomIdentity, turn: globeTurn};
  /** @type {Scene} */
  let scene;
  let phase = plan.phase ?? 0, left = 0, canvas, inside, outside, move;
  const top = 8;

  function paint() {
    scene.paint(canvas.node(), phase, colourOf);
    move?.(phase);
  }
  function redraw() {
    scene = view.scene(frame);
    move = scene.decorate(inside.text(''), outside.text(''));
    paint();
  }

  /** Shows the view at this scale and shift, but never beyond its edges. */
  function show(scale, x, y) {
    const held = (shift, size) => Math.max(size * (1 - scale), Math.min(0, shift));
    frame.transform = d3.zoomIdentity.translate(held(x, frame.width), held(y, frame.height)).scale(scale);
    redraw();
  }
  function drag(dx, dy) {
    const {k, x, y} = frame.transform;
    if (!view.turns) return k > 1 && show(k, x + dx, y + dy);
    globeTurn[0] -= 150 * dx / frame.height / k;
    globeTurn[1] = Math.max(-90, Math.min(90, globeTurn[1] + 150 * dy / frame.height / k));
    return redraw();
  }

  figure(parent, plan.title, (plot, svg) => {
    canvas = plot.insert('canvas', 'svg');
    svg.call(d3.drag().filter(() => !d3.event.button && (view.turns || frame.transform.k > 1))
      .on('drag', () => drag(d3.event.dx, d3.event.dy)));
    return {
      draw(room) {
        frame.width = Math.floor(Math.min(room - view.margins[0] - 10, HIGHEST / view.aspect));
        frame.height = Math.floor(view.aspect * frame.width);
        frame.transform = d3.zoomIdentity;
        left = Math.round(view.margins[0] + (room - view.margins[0] - 10 - frame.width) / 2);
        canvas.style('left', `${left}px`).style('top', `${top}px`).style('width', `${frame.width}px`)
          .style('height', `${frame.height}px`);
        const bottom = top + frame.height + view.margins[1];
        svg.text('').attr('width', room).attr('height', bottom + BAR_ROOM);
        const [box, clip] = clipIn(svg, 'rect'), placed = svg.append('g').attr('transform', `translate(${left},${top})`);
        box.attr('width', frame.width).attr('height', frame.height);
        inside = placed.append('g').attr('clip-path', clip).attr('fill', 'none');
        outside = placed.append('g').attr('class', 'coordinates').attr('font-size', 11).attr('fill', INK);
        drawColourBar(svg, {...plan, limit}, left + frame.width / 2, bottom + 6, Math.min(260, frame.width - 50));
        redraw();
      },
      zoom(factor, place) {
        const [across, down] = place ? [place[0] - left, place[1] - top] : [frame.width / 2, frame.height / 2];
        const {k, x, y} = frame.transform, scale = Math.max(1, Math.min(64, k * factor));
        show(scale, across - (across - x) * scale / k, down - (down - y) * scale / k);
      },
      pan: (right, up) => drag(-right * frame.width, up * frame.height),
      reset: () => show(1, 0, 0),
      read([x, y]) {
        const isInFrame = x >= left && x <= left + frame.width && y >= top && y <= top + frame.height;
        const [name, value = NaN] = isInFrame && scene.read([x - left, y - top], phase) || [];
        return Number.isNaN(value) ? '' : `${name}\n${plan.unit}: ${digits(value, 3)}`;
      },
      data: () => view.data(phase).map((row, k) => k === 0 ? [...row, plan.unit] : row),
    };
  });
  return given => {
    phase = given;
    if (scene) paint();
  };
}
