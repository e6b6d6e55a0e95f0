// How multiplets are split: their singlets, and their splitting functions.
import {chart} from './chart.js';
import {button, controlRow, gallery, menu, notice, panel, paragraph, stage} from './controls.js';
import {splittingFunctions, summary, tableOf} from './data.js';
import {largestOf, scalarMap} from './map_view.js';
import {modeName, multiplets, selectedMode, selectedModes, selectionKey, selectMode, selectMultiplet} from './modes.js';
import {choose, chosen, watch} from './selection.js';
import {dataTable} from './table.js';
import {COLOURS, counted, digits, listed} from './words.js';

/** The multiplets that stay in the chart beside the selected one. */
const keptLabels = () => chosen('beside').split(',').filter(label => multiplets.has(label));

/** @param {import('./modes.js').Multiplet[]} shown */
function drawSinglets(place, shown) {
  const byOrder = shown.every(({members}) => members.every(mode => !Number.isNaN(mode.m)));
  const mark = chart(place, {
    title: `The singlets of ${shown.map(({label}) => label).join(', ')}`, boxZoom: true, nameOf: modeName, pick: selectMode,
    x: {label: byOrder ? 'order m' : 'singlet, from the lowest', whole: true},
    rows: [{y: {label: 'frequency less the centre, µHz'}, height: 230, series: shown.map(({label, members, centre}, k) => ({
      name: label, colour: COLOURS[k % COLOURS.length], kind: 'dots',
      points: members.map((mode, i) => ({x: byOrder ? mode.m : i + 1, y: 1e3 * (mode.frequency - centre), error: 1e3 * mode.error, item: mode})),
    }))}],
  });
  for (const {label, members, centre} of shown) {
    const [low, high] = d3.extent(members, mode => mode.frequency), {l} = members[0];
    const fit = multipletRows.get(label);
    paragraph(place, `${label}: ` + listed([
      `centre ${digits(centre, 7)} mHz`, `width ${digits(1e3 * (high - low))} µHz`,
      l >= 0 && members.length !== 2 * l + 1 && `${members.length} of its ${2 * l + 1} singlets`,
      fit?.b && `f(m) = f₀ (1 + a + bm + cm²) with ${['a', 'b', 'c'].map(name => `${name} = ${digits(+fit[name], 3)}`).join(', ')}`]));
  }
  return mark;
}
const multipletRows = new Map(tableOf('multiplets.csv').rows.map(row => [row.label, row]));

export function showSplitting() {
  const section = panel('splitting', 'Splitting', false), controls = controlRow(section);
  const label = () => selectedMode().label, labels = () => [...new Set([...keptLabels(), label()])].filter(Boolean);
  menu(controls, 'multiplet', 'Multiplet', [...multiplets.keys()].map(name => [name, name]), label, selectMultiplet);
  const keep = button(controls, 'Keep beside the next', () => choose({beside: labels().join(',')})).attr('id', 'keep');
  const clear = button(controls, 'Clear', () => choose({beside: ''}));
  watch(() => [label(), keptLabels()], () => {
    keep.property('disabled', !label() || keptLabels().includes(label()));
    clear.attr('hidden', keptLabels().length > 0 ? null : true);
  });
  let mark;
  stage(section, labels, place => {
    mark = labels().length > 0 ? drawSinglets(place, labels().flatMap(name => multiplets.get(name) ?? [])) : undefined;
    if (!mark) notice(place, 'The selected mode belongs to no multiplet.');
  });
  watch(() => [selectionKey(), labels()], () => mark?.({items: new Set(selectedModes())}));
}

const functionName = ({label, partner}) => partner ? `${label} with ${partner}` : label;

function fitText(fit) {
  return listed([
    fit.misfit !== null && `Misfit ${digits(fit.misfit, 2)} (the power of the difference over that of the observation)`,
    fit.correlation !== null && `correlation ${fit.correlation.toFixed(3)} (1 is the same pattern)`,
    fit.chi_squared && `χ² ${digits(fit.chi_squared, 2)} for each datum (1 is a fit within the errors)`]);
}

/** Maps on one scale, each with the table of its own coefficients under it. */
function drawFunctions(place, entries, isCompared) {
  const maps = entries.flatMap(entry => {
    const {predicted, observed} = entry, name = functionName(entry);
    const varying = predicted.filter(([s]) => s > 0), measured = observed?.filter(([s]) => s > 0) ?? [];
    const whole = {title: `${name}, predicted to degree ${d3.max(predicted, ([s]) => s)}`, rows: varying, table: predicted};
    if (!isCompared || measured.length === 0) return [whole];
    const common = varying.filter(([s, t]) => measured.some(row => row[0] === s && row[1] === t));
    const degrees = [...new Set(measured.map(([s]) => s))], which = `degree${degrees.length > 1 ? 's' : ''} ${degrees.join(', ')}`;
    return [{title: `${name}, observed at ${which}`, rows: measured, table: observed},
            ...common.length < varying.length ? [{title: `${name}, predicted where observed`, rows: common, table: common}] : [],
            whole];
  });
  const limit = d3.max(maps, ({rows}) => largestOf(rows)), all = gallery(place, maps.length > 2 ? '' : 'few');
  const columns = ['s', 't', 'real_uHz', 'imag_uHz'];
  for (const {title, rows, table} of maps) {
    const cell = all.append('div').attr('class', 'function');
    scalarMap(cell, title, 'µHz; blue is fast', rows, 'blue is positive', limit);
    const cells = table.map(row => Object.fromEntries(columns.map((column, k) => [column, `${row[k]}`])));
    dataTable(maps.length === 1 ? all.append('div') : cell,
              {title: `Coefficients of ${title}`, table: {columns, rows: cells}, pageSize: maps.length === 1 ? 12 : 6});
  }
}

export function showFunctions() {
  const {list, omitted} = splittingFunctions, section = panel('functions', 'Splitting functions');
  const find = (label, partner) => list.find(entry => entry.label === label && entry.partner === partner);
  const selected = () => find(selectedMode().label, chosen('partner')) ?? find(selectedMode().label, '');
  menu(controlRow(section), 'function', 'Function', list.map(entry => [functionName(entry), functionName(entry)]),
       () => selected() ? functionName(selected()) : '', name => {
         const {label, partner} = list.find(entry => functionName(entry) === name);
         selectMultiplet(label, {partner});
       });
  stage(section, () => [list.indexOf(selected()), selectedMode().label, keptLabels()], place => {
    const entry = selected(), others = keptLabels().map(label => find(label, '')).filter(other => other && other !== entry);
    if (!entry) notice(place, `This page has no splitting function of ${selectedMode().label || 'the selected mode'}. ` +
      'One needs a whole multiplet, of degree 1 or more.');
    const fit = entry && !entry.partner && summary.comparison?.splitting_functions?.multiplets[entry.label];
    if (fit) paragraph(place, `${fitText(fit)}.`).attr('id', 'function-facts');
    if (entry?.mixed.length > 0) notice(place, `${entry.label} is strongly mixed with ${entry.mixed.join(' and ')}.`);
    if (entry || others.length > 0) drawFunctions(place, entry ? [...others, entry] : others, others.length === 0);
  });
  paragraph(section, 'A splitting function is the local shift of a multiplet’s frequency. The maps leave out degree 0, and share one scale.' +
    (list.some(entry => entry.observed) ? ' “Where observed” keeps only the coefficients that the observation has.' : ''));
  if (omitted > 0) notice(section, `This page has room for ${counted(list.length, 'function')}. splitting.csv and cross_coupling.csv have ${counted(omitted)} more.`);
}
