// The frame of every chart and map: its title, its tools, its keys, and the values under the pointer.
import {button} from './controls.js';
import {saveCsv, savePng, saveSvg} from './saving.js';

/**
 * What a figure asks of its content. Places are in pixels from the top left corner.
 * @typedef {object} Content
 * @property {(width: number) => void} draw
 * @property {(factor: number, place?: number[]) => void} zoom
 * @property {(right: number, up: number) => void} pan  By shares of the view.
 * @property {() => void} reset
 * @property {(place: number[]) => string} read  The values at a place; empty if there are none.
 * @property {() => (string | number)[][]} data  With a head.
 * @property {(key: string) => {place: number[], text: string} | undefined} [step]  For the arrows and Enter.
 */

const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1]};

let nClips = 0;

/** Gives `svg` a clip of some shape, and returns that shape and the value for clip-path. */
export function clipIn(svg, shape) {
  const id = `clip-${++nClips}`;
  return [svg.append('clipPath').attr('id', id).append(shape), `url(#${id})`];
}

/** @param {string} title @param {(plot: any, svg: any) => Content} fill */
export function figure(parent, title, fill) {
  const frame = parent.append('figure'), caption = frame.append('figcaption');
  caption.append('span').attr('class', 'title').text(title);
  const plot = frame.append('div').attr('class', 'plot').attr('tabindex', 0).attr('role', 'group')
    .attr('aria-label', title);
  const svg = plot.append('svg').attr('font-family', 'sans-serif').attr('font-size', 12);
  const readout = plot.append('div').attr('class', 'readout').attr('role', 'status').attr('hidden', true);
  const content = fill(plot, svg);

  const tools = caption.append('span').attr('class', 'tools');
  button(tools, '+', () => content.zoom(2), 'Zoom in');
  button(tools, '−', () => content.zoom(0.5), 'Zoom out');
  button(tools, 'all', content.reset, 'Show all');
  button(tools, 'SVG', () => saveSvg(plot, title), 'Save as SVG');
  button(tools, 'PNG', () => savePng(plot, title), 'Save as PNG');
  button(tools, 'CSV', () => saveCsv(title, content.data()), 'Save the data as CSV');

  let width = 0;
  function tell(place, text) {
    const [x, y] = place;
    readout.text(text).attr('hidden', text ? null : true);
    const size = readout.node().offsetWidth;
    readout.style('left', `${x + 14 + size < width ? x + 14 : Math.max(x - 14 - size, 0)}px`).style('top', `${y + 12}px`);
  }
  const pointer = () => d3.mouse(svg.node());
  plot.on('pointermove', () => tell(pointer(), d3.event.buttons && d3.event.pointerType === 'mouse' ? '' : content.read(pointer())));
  plot.on('pointerleave blur', () => tell([0, 0], ''));
  plot.on('dblclick', content.reset);

  // The wheel alone scrolls the page. Browsers report a pinch as the wheel with Ctrl.
  plot.on('wheel', () => {
    if (!d3.event.ctrlKey && !d3.event.metaKey) return;
    d3.event.preventDefault();
    content.zoom(2 ** Math.max(-0.5, Math.min(0.5, -d3.event.deltaY * (d3.event.deltaMode ? 0.2 : 0.01))), pointer());
  });
  plot.on('keydown', () => {
    const event = d3.event, {key} = event, arrow = ARROWS[key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === '+' || key === '=') content.zoom(2);
    else if (key === '-') content.zoom(0.5);
    else if (key === '0') content.reset();
    else if (arrow && (event.shiftKey || !content.step)) content.pan(0.2 * arrow[0], 0.2 * arrow[1]);
    else if (content.step && (arrow || key === 'Enter')) {
      const reached = content.step(key);
      if (reached) tell(reached.place, reached.text);
    } else return;
    event.preventDefault();
  });

  // A neighbour that is added later may change the width, as may the window.
  const fit = () => {
    const now = plot.node().clientWidth;
    if (now > 0 && now !== width) content.draw(width = now);
  };
  const observer = new ResizeObserver(() => plot.node().isConnected ? requestAnimationFrame(fit) : observer.disconnect());
  observer.observe(plot.node());
  fit();
}
