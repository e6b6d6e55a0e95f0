// How the frequency of the selected mode answers to a change of the planet.
import {chart} from './chart.js';
import {controlRow, gallery, menu, notice, panel, paragraph, stage} from './controls.js';
import {cutView, gridSection} from './cut_view.js';
import {kernels, summary} from './data.js';
import {scalarMap} from './map_view.js';
import {modeName, modes, selectedMode, selectMode, selectMultiplet} from './modes.js';
import {picture} from './picture.js';
import {COLOURS, counted} from './words.js';

const QUANTITIES = ['density', 'vp', 'vs'];

/** A kernel of a 3-D mode. Its cut has a character for each quantity at each point. */
function drawSampledKernel(place, {mode, section: text, size, largest, extent_km: extent, relief}) {
  const values = Float64Array.from({length: 2 * text.length}, (_, k) =>
    text[k >> 1] === '!' ? NaN : k % 2 === 0 ? largest * (text.charCodeAt(k >> 1) - 80) / 45 : 0);
  const section = gridSection(size, extent ?? summary.radius_km, values), name = modeName(modes[mode]);
  const cuts = gallery(place), maps = gallery(place);
  QUANTITIES.forEach((quantity, c) => picture(cuts, {
    title: `Kernel of ${quantity}, ${name}`, unit: 'per km³', limit: largest, palette: 'red is positive',
    view: cutView(section, c)}));
  for (const {radius, rows} of relief)
    scalarMap(maps, `Kernel of the relief at ${radius} km, ${name}`, 'per km and solid angle', rows, 'red is positive');
}

/** The kernels of a radial multiplet, a row for each degree of the structure. */
function drawRadialKernels(place, sets) {
  chart(place, {
    title: `Kernels of ${sets[0].label}`, x: {label: 'radius, km', tight: true},
    rows: sets.map(({s, rows}) => ({y: {label: `degree ${s}, per km`}, height: 190, series: QUANTITIES.map((name, c) =>
      ({name, colour: COLOURS[c], kind: 'line', points: rows.map(row => ({x: row[0], y: row[c + 1]}))}))})),
  });
}

export function showKernels() {
  const {list, omitted} = kernels, section = panel('kernels', 'Kernels'), areRadial = 'label' in list[0];
  const keyOf = kernel => `${areRadial ? kernel.label : kernel.mode}`;
  const current = () => `${areRadial ? selectedMode().label : selectedMode().index}`;
  menu(controlRow(section), 'kernel', 'Mode', [...new Set(list.map(keyOf))].map(key => [key, areRadial ? key : modeName(modes[key])]),
       current, key => areRadial ? selectMultiplet(key) : selectMode(modes[+key]));
  stage(section, current, place => {
    const own = list.filter(kernel => keyOf(kernel) === current());
    if (own.length === 0) notice(place, `This page has no kernels of ${modeName(selectedMode())}. The menu has those that Output/Kernels names.`);
    else if (areRadial) drawRadialKernels(place, own);
    else drawSampledKernel(place, own[0]);
  });
  paragraph(section, 'The integral of a kernel times a relative change of the planet is the relative change of the frequency.' +
    (areRadial ? ' The page has degrees 0 and 2 of the structure; kernels.csv has all degrees, and the anisotropic kernels.' : ''));
  if (omitted > 0) notice(section, `${counted(omitted)} more are in ${areRadial ? 'kernels.csv' : 'kernels.pvtu'} alone.`);
}
