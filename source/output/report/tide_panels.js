// The results of `love`: Love numbers, heat, librations, and maps of the deformation.
import {chart} from './chart.js';
import {controlRow, gallery, notice, panel, paragraph, setting, stage} from './controls.js';
import {keys, numberIn, summary, tableOf, tides} from './data.js';
import {scalarMap} from './map_view.js';
import {choose, chosen, watch} from './selection.js';
import {dataTable} from './table.js';
import {COLOURS, digits, listed} from './words.js';

export const loveTable = tableOf('love_numbers.csv');

/** Whether a harmonic answers itself in this row. */
const isOwn = row => row.degree === row.response_degree && row.order === row.response_order;
const ownRows = loveTable.rows.filter(isOwn);

/** The address counts the rows of love_numbers.csv from 1. */
export const selectedLoveRow = () => loveTable.rows[+chosen('row') - 1] ?? ownRows[0];
const selectLoveRow = (row, passing = false) => choose({row: loveTable.rows.indexOf(row) + 1}, passing);

const forcingName = ({degree, order, period_hours: hours}, without = '') => listed([
  without !== 'degree' && `degree ${degree}`, without !== 'order' && order && `order ${order}`,
  without !== 'period_hours' && (+hours === 0 ? 'static' : `${digits(+hours, 7)} hours`)]);

export const loveRowName = row => `${row.kind} of ${forcingName(row)}` + (isOwn(row) ? '' :
  `, answered in degree ${row.response_degree}, order ${row.response_order}`);

const ACROSS = {degree: 'degree', period_hours: 'period, hours', order: 'order m'};

/** The own rows that differ from the selected one in this column alone. */
function rowsAlong(column) {
  const selected = selectedLoveRow(), others = Object.keys(ACROSS).filter(other => other !== column);
  return ownRows.filter(row => row.kind === selected.kind && others.every(other => row[other] === selected[other]))
    .sort((a, b) => +a[column] - +b[column]);
}

function drawLoveChart(place, column, part) {
  const all = rowsAlong(column), rows = all.filter(row => column !== 'period_hours' || +row[column] !== 0);
  if (rows.length < 2) return undefined;
  const low = +rows[0][column], high = +rows.at(-1)?.[column], ending = part === 'real' ? '' : '_imag';
  const cell = place.append('div').attr('id', `love-${column}`), mark = chart(cell, {
    title: `Love numbers of a ${rows[0].kind} against ${column.replace('_hours', '')}: ${forcingName(rows[0], column)}`,
    x: {label: ACROSS[column], whole: column !== 'period_hours', log: low > 0 && high > (column === 'degree' ? 300 : 20) * low},
    nameOf: loveRowName, pick: selectLoveRow,
    rows: ['h', 'l', 'k'].map((name, k) => {
      const points = rows.map(row => ({x: +row[column], y: +row[name + ending], error: numberIn(row.error), item: row}));
      return {y: {label: ending ? `Im ${name}` : name}, height: 105,
              series: [{name, colour: COLOURS[k], kind: 'guide', points: points.map(({x, y}) => ({x, y}))},
                       {name, colour: COLOURS[k], kind: 'dots', points}]};
    }),
  });
  if (rows.length < all.length) notice(cell, 'The static limit is in the table alone.');
  return mark;
}

export function showLoveNumbers() {
  const section = panel('love', 'Love numbers');
  const part = !loveTable.rows.some(row => +row.h_imag || +row.l_imag || +row.k_imag) ? () => 'real' :
    setting(controlRow(section), 'part', 'Part', [['real', 'real'], ['imaginary', 'imaginary: the lag']]);
  const columns = Object.keys(ACROSS), number = () => loveTable.rows.indexOf(selectedLoveRow());
  const shown = () => [part(), columns.map(rowsAlong).map(rows => rows.length > 1 && loveTable.rows.indexOf(rows[0]))];
  let marks = [];
  stage(section, shown, place => {
    const charts = gallery(place, columns.filter(column => rowsAlong(column).length > 1).length > 1 ? 'few' : 'one');
    marks = columns.map(column => drawLoveChart(charts, column, part()));
  });
  const rows = [...ownRows, ...loveTable.rows.filter(row => !isOwn(row))];
  const markRow = dataTable(section, {title: 'love_numbers.csv', table: {...loveTable, rows}, example: 'degree=2',
                                      pick: (row, passing) => selectLoveRow(rows[row], passing)});
  watch(() => [number(), shown()], () => {
    for (const mark of marks) mark?.({items: new Set([selectedLoveRow()])});
    markRow(rows.indexOf(selectedLoveRow()));
  });
  paragraph(section, listed([
    'Under a potential V the surface rises by hV/g and moves sideways by l∇V/g, and the planet adds a potential kV.',
    rows.length > ownRows.length && 'The rows in which a harmonic answers itself come first.',
    'They are on the mean radius. A period of 0 is the static limit.',
    keys.get('Forcing/Harmonics') === 'travelling' && 'An order goes as exp(i(ωt + mφ)), so one with m < 0 runs with the spin.',
    tides?.moduli], ' '));
}

export const hasLibration = typeof summary.libration_deg === 'number';

export function showLibration() {
  const {libration_deg: angle, libration_error_deg: error, librations, free_libration_periods_hours: periods} = summary;
  const section = panel('libration', 'Libration'), radius = summary.semi_axes_km?.[0] ?? summary.radius_km;
  paragraph(section, 'The orbit’s tide turns the outermost solid to and fro about its axis by ' +
    `${digits(angle)}°${error ? ` ± ${digits(error, 2)}°` : ''}, which is ${digits(1e3 * radius * angle * Math.PI / 180)} m ` +
    'at the equator. That turn is no part of the Love numbers.');
  if (periods?.length > 0)
    paragraph(section, `Free librations, which it would make by itself: ${
      periods.map(hours => hours === null ? 'one that is not stable' : `${digits(hours, 5)} hours`).join(', ')}.`);
  if (!(librations?.length > 0)) return;
  const columns = Object.keys(librations[0]), cellOf = value => value === null ? '' : digits(value, 7);
  dataTable(section, {title: 'Each solid, from the outermost inwards', table: {
    columns, rows: librations.map(solid => Object.fromEntries(columns.map(column => [column, cellOf(solid[column])])))}});
}

/** "tide_2_-1" is the tide of degree 2 and order -1. */
const deformationName = name => name === 'orbit' ? 'the orbit’s tide' : name.replace(/^(\w+?)_(\d+)_(-?\d+)$/, 'the $1 of degree $2, order $3');

export function showDeformation() {
  const maps = tides?.maps ?? [], heat = tableOf('heat.csv'), isHeated = heat.rows.some(row => +row.heat_W > 0);
  if (maps.length === 0 && !isHeated) return;
  const section = panel('tides', 'Deformation and heat');
  if (maps.length > 0) {
    const name = setting(controlRow(section), 'forcing', 'Forcing', maps.map(map => [map.name, deformationName(map.name)]));
    stage(section, name, place => {
      const {heat_W: power, lift, flux} = maps.find(map => map.name === name()), both = gallery(place, 'few');
      scalarMap(both, `Lift of the surface by ${deformationName(name())}, at time 0`, 'm', lift, 'red is positive');
      if (power > 0) scalarMap(both, `Heat made under the surface: ${digits(power)} W in all`, 'W/m²', flux, 'from zero');
    });
    paragraph(section, 'A single harmonic has unit norm, and a potential of 1 m²/s².');
    if (new Set(ownRows.map(row => `${row.degree} ${row.period_hours}`)).size > 1)
      notice(section, `The maps are of the first forcing alone: ${forcingName(ownRows[0], 'order')}.`);
  }
  if (isHeated) dataTable(section, {title: 'heat.csv', table: heat, pageSize: 6});
}
