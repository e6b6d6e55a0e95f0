// The modes of the run, and which of them is selected.
import {kernels, numberIn, run, splittingFunctions, summary, tableOf} from './data.js';
import {choose, chosen} from './selection.js';
import {COLOURS, digits, listed} from './words.js';

/**
 * @typedef {object} Mode
 * @property {number} index  From 0; modes.csv and the address count from 1.
 * @property {string} label
 * @property {string} kind
 * @property {number} frequency  In mHz, as is the error, which may be NaN.
 * @property {number} error
 * @property {number} l  Negative if it is not known.
 * @property {number} m  NaN if no order dominates.
 * @property {{name: string, colour: string}} family
 * @property {Record<string, string>} row  Of modes.csv.
 *
 * @typedef {{label: string, members: Mode[], centre: number}} Multiplet
 */

const FAMILIES = Object.fromEntries([
  ['S', 'spheroidal'], ['T', 'toroidal'], ['gravity', 'gravity wave'], ['C', 'core toroidal'], ['wobble', 'wobble'],
  ['inertial', 'inertial'], ['', 'other']].map(([key, name], k) => [key, {name, colour: COLOURS[k]}]));

/** Each row of `radial` is a multiplet, and each of another command a singlet. */
export const isRadial = summary.command === 'radial';

export const modeTable = tableOf('modes.csv');
if (!modeTable.columns.includes('index')) {
  modeTable.columns.unshift('index');
  modeTable.rows.forEach((row, k) => { row.index = `${k + 1}`; });
}

/** @type {Mode[]} */
export const modes = modeTable.rows.map((row, index) => ({
  index, row, label: row.label, kind: row.kind, frequency: +row.frequency_mHz, error: numberIn(row.error_mHz),
  l: /\d$/.test(row.label) ? +row.label.replace(/^.*\D/, '') : run.degrees?.[index] ?? -1, m: numberIn(row.m),
  family: FAMILIES[row.kind] ?? FAMILIES[row.label.replace(/[^A-Z]/g, '')] ?? FAMILIES[''],
}));

/** @type {Map<string, Multiplet>} */
export const multiplets = new Map();
for (const mode of modes.filter(({label}) => label)) {
  const multiplet = multiplets.get(mode.label) ?? {label: mode.label, members: [], centre: 0};
  multiplets.set(mode.label, multiplet);
  multiplet.members.push(mode);
  multiplet.centre += (mode.frequency - multiplet.centre) / multiplet.members.length;
}

/** @param {Mode} mode */
export const modeName = ({index, label, m, frequency}) => `mode ${index + 1}: ${listed(
  [label || 'unnamed', !Number.isNaN(m) && `m = ${m}`, `${digits(frequency, 7)} mHz`])}`;

/** Series of a chart, one for each family. @param {Mode[]} some @param {(mode: Mode) => any} pointOf */
export const byFamily = (some, kind, pointOf) => Object.values(FAMILIES).map(family => ({
  ...family, kind, points: some.filter(mode => mode.family === family).map(mode => ({item: mode, ...pointOf(mode)})),
})).filter(series => series.points.length > 0);

/** A page opens on what the run was asked about, or else on the first mode that an earthquake rings. */
function firstMode() {
  const kernel = kernels?.list[0], observed = splittingFunctions?.list.find(entry => entry.observed);
  return modes[kernel?.mode] ?? multiplets.get(kernel?.label ?? observed?.label)?.members[0] ??
    modes.find(mode => mode.kind === 'wobble') ?? modes.find(mode => mode.kind === 'seismic' && mode.l > 1) ?? modes[0];
}
const fallback = firstMode();

function namedIn(text) {
  const multiplet = multiplets.get(text) ?? multiplets.get(text.toUpperCase());
  return multiplet?.members ?? (/^\d+$/.test(text) && modes[+text - 1] ? [modes[+text - 1]] : undefined);
}

/** What the address names, if this run has no such mode. */
export const unknownMode = () => namedIn(chosen('mode')) ? '' : chosen('mode');

/** One mode; or all of a multiplet, if the address names that. */
export const selectedModes = () => namedIn(chosen('mode')) ?? (fallback ? [fallback] : []);

/** The first of those. @returns {Mode} */
export const selectedMode = () => selectedModes()[0];
export const selectedMultiplet = () => multiplets.get(selectedMode()?.label);

/** Something that changes with the selection, for watch(). */
export const selectionKey = () => [selectedMode()?.index, selectedModes().length];

/** @param {Mode} mode */
export const selectMode = (mode, passing = false) => choose({mode: mode.index + 1, partner: ''}, passing);

/** Keeps the selected mode if it is of this multiplet. @param {string} label */
export const selectMultiplet = (label, more = {}) =>
  choose({...label === selectedMode()?.label ? {} : {mode: label}, partner: '', ...more});

/** The range of frequencies of the selected multiplet, or mode. */
export const selectedBand = () => d3.extent(selectedMultiplet()?.members ?? selectedModes(), mode => mode.frequency);
