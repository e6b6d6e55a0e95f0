// Traces and their spectra, and spectra against records.
import {chart} from './chart.js';
import {controlRow, notice, panel, paragraph, setting, stage} from './controls.js';
import {run, seismograms, spinFrequency, summary, unpack} from './data.js';
import {modes, multiplets, selectedBand, selectionKey, selectMultiplet} from './modes.js';
import {choose, chosen, watch} from './selection.js';
import {groundMotion} from './shapes.js';
import {FREQUENCY} from './spectrum_panels.js';
import {dataTable} from './table.js';
import {COLOURS, counted, digits, FAINT, INK} from './words.js';

/** Below this share of a spectrum's peak, a phase is noise and a peak is a side lobe of Hann's window. */
const LEAST_SHARE = 0.01, SIDE_LOBE = 0.04;

/** The spectra of report_seismograms.cc, as points whose y is the amplitude. */
function spectraOf({start, step, run: thinning, offsets, values}) {
  const shifts = offsets && unpack(offsets);
  return values.map(packed => {
    const parts = unpack(packed);
    return d3.range(parts.length / 2).map(k => ({
      x: start + step * (thinning * k + Math.round(shifts?.[k] ?? 0)), y: Math.hypot(parts[2 * k], parts[2 * k + 1]),
      real: parts[2 * k], imaginary: parts[2 * k + 1]}));
  });
}

function phasesOf(points) {
  const least = LEAST_SHARE * d3.max(points, point => point.y);
  return points.filter(point => point.y > least)
    .map(({x, real, imaginary, item}) => ({x, y: Math.atan2(imaginary, real) * 180 / Math.PI, item}));
}

/**
 * The multiplets that may name a peak: their lowest and highest frequency, and 1/Q. A direct solution
 * has those of the radial model alone, which the spin and the structure split by about so much.
 */
const candidates = modes.length > 0 ?
  [...multiplets.values()].filter(({members}) => members[0].kind !== 'rigid').map(({label, members}) => ({
    label, ends: d3.extent(members, mode => mode.frequency), loss: 1 / (+members[0].row.Q || Infinity), index: members[0].index})) :
  (run.peaks ?? []).map(([label, frequency, loss]) => {
    const l = +label.replace(/^.*\D/, ''), half = 0.002 * frequency + (l > 0 ? 2 * Math.abs(spinFrequency) / (l + 1) : 0);
    return {label, ends: [frequency - half, frequency + half], loss};
  });

/** Roughly how high a multiplet's peak is on one component, beside those of its neighbours. */
function strengthOf({label, index}, component) {
  const motion = groundMotion(index), l = modes[index]?.l;
  if (motion) return (2 * l + 1) * Math.hypot(...motion) * Math.hypot(...component === 'Z' ? [motion[0]] : motion.slice(1));
  return /\dC\d/.test(label) ? 0 : component === 'Z' && /\dT\d/.test(label) ? 0.01 : 1;
}

/**
 * Gives each point the label of the multiplet in whose peak it lies, and returns the names of the peaks, the
 * highest first. `resolution` is one over the length of the window, in mHz.
 */
function namePeaks(points, resolution, component) {
  const bands = candidates.map(band => ({...band, strength: strengthOf(band, component), width: resolution + band.ends[0] * band.loss / 2}))
    .filter(band => band.strength > 0);
  const least = LEAST_SHARE * d3.max(points, point => point.y);
  const peaks = points.map((point, k) => ({point, k})).filter(({point, k}) => point.y > least &&
    point.y > points[k - 1]?.y && point.y >= points[k + 1]?.y).sort((a, b) => b.point.y - a.point.y).slice(0, 1000);
  const named = new Set(), labels = [];
  for (const {point, k} of peaks) {
    if (labels.some(other => Math.abs(other.x - point.x) < 4 * resolution && point.y < SIDE_LOBE * other.y)) continue;
    const detuning = ({ends, width}) => Math.max(ends[0] - point.x, point.x - ends[1], 0) / width;
    const height = band => band.strength / (1 + detuning(band) ** 2);
    const near = bands.filter(band => detuning(band) < 1).sort((a, b) => height(b) - height(a))
      .filter((band, _, all) => height(band) > 0.2 * height(all[0])).map(band => band.label);
    if (near.length === 0) continue;
    for (const side of [-1, 1])
      for (let i = k; Math.abs(points[i]?.x - point.x) < 2 * resolution; i += side) points[i].item ??= near[0];
    if (named.has(near[0])) continue;
    named.add(near[0]);
    labels.push({x: point.x, y: point.y, text: near.slice(0, 2).join('/') + (near.length > 2 ? '…' : '')});
  }
  return labels;
}

/** Amplitudes over phases. Returns what marks the selection. `extras` have no phase worth showing. */
function spectrumChart(place, title, spectra, extras, labels, range) {
  const mark = chart(place, {
    title, x: {label: FREQUENCY, tight: true, range}, nameOf: label => label, pick: modes.length > 0 ? selectMultiplet : undefined,
    rows: [{y: {label: 'amplitude, nm/s', zero: true}, height: 210, labels, series: [...extras, ...spectra].map(series => ({...series, kind: 'line'}))},
           {y: {label: 'phase, degrees', range: [-190, 190], ticks: [-180, -90, 0, 90, 180]}, height: 110,
            series: spectra.map(series => ({...series, kind: 'dots', size: 2.5, points: phasesOf(series.points)}))}],
  });
  const markSelection = () => mark(modes.length > 0 ? {range: selectedBand()} : {});
  markSelection();
  return markSelection;
}

const sayIfThinned = (place, what, factor) => factor > 1 &&
  notice(place, `The ${what} is thinned by a factor of ${factor}, with its peaks kept. The files in the folder seismograms have all of it.`);

export function showSeismograms() {
  const {event, stations, most_stations: most} = seismograms, section = panel('seismograms', 'Seismograms');
  const controls = controlRow(section), letters = [...stations[0].components];
  const name = setting(controls, 'station', 'Station', stations.map(station => [station.name, station.name]));
  const letter = setting(controls, 'channel', 'Component', letters.map(one => [one, one]));
  if (event) controls.append('span').attr('id', 'event').text(`Event: ${event}`);
  let markSelection;
  stage(section, () => [name(), letter()], place => {
    const station = stations.find(other => other.name === name()), c = letters.indexOf(letter());
    const {step, run: thinning, values} = station.traces[c], trace = Array.from(unpack(values), (y, k) => ({x: k * step, y}));
    const series = {name: `${name()} ${letter()}`, colour: COLOURS[0]};
    chart(place.append('div').attr('id', 'trace'), {
      title: `Seismogram at ${series.name}`, x: {label: 'time, hours', tight: true},
      rows: [{y: {label: 'acceleration, nm/s²'}, height: 170, series: [{...series, kind: 'line', points: trace}]}]});
    sayIfThinned(place, 'trace', thinning);
    const [points] = spectraOf(station.spectra[c]), resolution = 1 / (3.6 * step * trace.length);
    const start = Math.max(0, (summary.band_mHz?.[0] ?? 0) - 4 * resolution);
    markSelection = spectrumChart(place.append('div').attr('id', 'peaks'), `Spectrum at ${series.name}`, [{...series, points}], [],
                                  namePeaks(points, resolution, letter()), [start, points.at(-1).x]);
    sayIfThinned(place, 'spectrum', station.spectra[c].run);
  });
  watch(selectionKey, () => markSelection());
  paragraph(section, 'The spectrum is that of the whole trace under Hann’s window. Its phase is shown where the amplitude is over 1% of the largest.');
  if (stations.length >= most)
    notice(section, `This page has room for the first ${most} stations of the first event. The folder seismograms has them all.`);
}

export function showRecords() {
  const {compared} = seismograms, section = panel('records', 'Records');
  const number = () => compared[+chosen('record') - 1] ? +chosen('record') - 1 : 0;
  let markSelection;
  stage(section, number, place => {
    const {station, component, spectra, window_hours: hours, misfit} = compared[number()];
    markSelection = undefined;
    if (!spectra) return notice(place, `This page has room for the spectra of ${counted(compared.filter(record => record.spectra).length, 'record')}.`);
    const [observed, synthetic] = spectraOf(spectra);
    const difference = observed.map(({x, real, imaginary}, k) => ({x, y: Math.hypot(real - synthetic[k].real, imaginary - synthetic[k].imaginary)}));
    const labels = namePeaks(synthetic, 1 / (3.6 * (hours[1] - hours[0])), component)
      .map(label => ({...label, y: Math.max(label.y, observed.find(point => point.x === label.x).y)}));
    markSelection = spectrumChart(
      place, `${station} ${component}, from ${digits(hours[0])} to ${digits(hours[1])} hours: misfit ${digits(misfit, 3)}`,
      [{name: 'observed', colour: INK, points: observed}, {name: 'synthetic', colour: COLOURS[1], points: synthetic}],
      [{name: 'their complex difference', colour: FAINT, points: difference}], labels, undefined);
    return sayIfThinned(place, 'spectrum', spectra.run);
  });
  watch(selectionKey, () => markSelection?.());
  const range = ends => ends.map(end => digits(end)).join(' to ');
  const mark = dataTable(section, {
    title: 'Misfits', pageSize: 6, pick: (row, passing) => choose({record: row + 1}, passing),
    table: {columns: ['station', 'component', 'hours', 'mHz', 'misfit', 'amplitude_misfit'], rows: compared.map(record => ({
      station: record.station, component: record.component, hours: range(record.window_hours), mHz: range(record.band_mHz),
      misfit: digits(record.misfit ?? NaN), amplitude_misfit: digits(record.amplitude_misfit ?? NaN)}))}});
  watch(number, () => mark(number()));
}
