// What the spin brings: slow modes, and resonances with rings.
import {notice, panel, paragraph} from './controls.js';
import {numberIn, spinFrequency, summary, tableOf} from './data.js';
import {byFamily, modes, modeTable} from './modes.js';
import {modeChart, modeRows} from './spectrum_panels.js';
import {COLOURS, listed, MODE_NAMES} from './words.js';

const slowModes = modes.filter(mode => mode.kind === 'wobble' || mode.kind === 'inertial' || mode.row.period_days);
export const hasSlowModes = slowModes.length > 0;

export function showSlowModes() {
  const section = panel('slow', 'Slow modes');
  const columns = ['index', 'label', 'name', 'kind', 'family', 'm', 'frequency_mHz', 'error_mHz', 'period_days', 'inertial_period_days', 'Q']
    .filter(column => column === 'name' || modeTable.columns.includes(column));
  modeRows(section, {title: 'Wobbles and inertial modes',
                     table: {columns, rows: slowModes.map(({row, label}) => ({...row, name: MODE_NAMES[label] ?? ''}))}}, slowModes);
  const spin = Math.abs(spinFrequency), drawn = slowModes.filter(mode => mode.frequency > 0);
  const pointOf = mode => ({x: mode.frequency / (spin || 1), y: mode.m || 0}), [low, high] = d3.extent(drawn, mode => mode.frequency);
  modeChart(section, {
    title: 'The slow modes of each order', x: {label: spin ? 'frequency over the spin' : 'frequency, mHz', log: high > 30 * low},
    rows: [{y: {label: 'order m', whole: true}, height: 170, tiers: 3, series: byFamily(drawn, 'dots', pointOf),
            labels: drawn.filter(mode => mode.label).map(mode => ({...pointOf(mode), text: mode.label}))}],
  });
  paragraph(section, 'A mode goes as exp(i(ωt + mφ)) in the turning frame, so one with m < 0 runs with the spin.');
  notice(section, 'Modes this slow lie without number among those of the fluid. The list is not complete.');
}

const ringTable = tableOf('rings.csv');
const RESONANCES = [['lindblad_km', 'outer Lindblad'], ['vertical_km', 'outer vertical'],
                    ['inner_lindblad_km', 'inner Lindblad'], ['inner_vertical_km', 'inner vertical']];
export const hasResonances = ringTable.rows.some(row => RESONANCES.some(([column]) => row[column]));

/** The main rings, in km from the centre. */
const SATURNS_RINGS = [{name: 'D ring', from: 66900, to: 74510}, {name: 'C ring', from: 74658, to: 92000},
                       {name: 'B ring', from: 92000, to: 117580}, {name: 'A ring', from: 122170, to: 136775}];

export function showRings() {
  const section = panel('rings', 'Ring resonances'), modeOfRow = ringTable.rows.map(row => modes[+row.index - 1]);
  const isSaturn = Math.abs(summary.mass_kg / 5.683e26 - 1) < 0.02 && Math.abs(summary.radius_km / 58232 - 1) < 0.03;

  // A mode that is even about the equator pulls a ring in its plane, and an odd one out of it.
  const drives = (row, column) => !row.l || (+row.l - +row.m) % 2 === 0 === column.includes('lindblad');
  const seriesOf = valueOf => RESONANCES.map(([column, name], k) => ({
    name, colour: COLOURS[k], kind: 'dots',
    points: ringTable.rows.flatMap((row, i) => row[column] && drives(row, column) ? [{x: +row[column], y: valueOf(row), item: modeOfRow[i]}] : []),
  })).filter(series => series.points.length > 0);
  const orders = seriesOf(row => +row.m);
  modeChart(section, {
    title: 'Where the modes drive waves in a ring', x: {label: 'distance from the centre, km'}, zones: isSaturn ? SATURNS_RINGS : [],
    rows: [{y: {label: 'order m', whole: true}, height: 200, tiers: 2, series: orders,
            labels: orders.flatMap(({points}) => points).map(({x, y, item}) => ({x, y, text: listed([item?.row.family, item?.label], ' ')}))},
           {y: {label: 'potential', log: true}, height: 130, series: seriesOf(row => numberIn(row.potential))}],
  });
  modeRows(section, {title: 'rings.csv', table: ringTable, example: 'm=-2'}, modeOfRow);
}
