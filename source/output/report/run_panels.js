// The radial model, and what the run cost.
import {chart} from './chart.js';
import {panel, paragraph} from './controls.js';
import {run, summary} from './data.js';
import {dataTable} from './table.js';
import {COLOURS, counted, digits, listed} from './words.js';

export function showModel() {
  chart(panel('model', 'Radial model', false), {
    title: 'Density and speeds', x: {label: 'radius, km', tight: true},
    rows: [{y: {label: 'g/cm³ and km/s', zero: true}, height: 250, series: ['density, g/cm³', 'vp, km/s', 'vs, km/s'].map((name, k) =>
      ({name, colour: COLOURS[k], kind: 'line', points: run.profile.map(row => ({x: row[0], y: row[k + 1]}))}))}],
  });
}

export function showCost() {
  const {seconds: {total, ...phases}, cells, degree, unknowns, ranks, peak_memory_mb: memory} = summary;
  const section = panel('cost', 'Cost', false);
  paragraph(section, listed([
    cells && `${counted(cells, 'cell')} of degree ${degree}, ${counted(unknowns ?? 0, 'unknown')}.`,
    `${digits(total, 3)} s on ${counted(ranks, 'rank')}, in ${memory.toFixed(0)} MB.`], ' '));
  dataTable(section, {title: 'Phases', pageSize: 16, table: {
    columns: ['phase', 'seconds', 'percent'],
    rows: Object.entries(phases).map(([phase, time]) => ({phase, seconds: time.toFixed(3), percent: (100 * time / (total || 1)).toFixed(1)}))}});
}
