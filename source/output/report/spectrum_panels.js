// All the modes at once: as lines, against the degree, and as a table.
import {chart} from './chart.js';
import {panel, paragraph} from './controls.js';
import {byFamily, isRadial, modeName, modes, modeTable, multiplets, selectedMode, selectedModes, selectedMultiplet,
        selectionKey, selectMode, selectMultiplet} from './modes.js';
import {watch} from './selection.js';
import {dataTable} from './table.js';

export const FREQUENCY = 'frequency, mHz';

/** A chart whose points are modes. A click selects one, and the selection is marked. */
export function modeChart(parent, plan) {
  const mark = chart(parent, {nameOf: modeName, pick: selectMode, ...plan});
  watch(selectionKey, () => mark({items: new Set(selectedModes())}));
}

export function showSpectrum() {
  const section = panel('spectrum', 'Spectrum');
  const estimated = modes.filter(mode => mode.error > 0), damped = modes.filter(mode => +mode.row.Q > 0);
  const dots = (some, label, valueOf) => some.length === 0 ? [] :
    [{y: {label, log: true}, height: 100, series: byFamily(some, 'dots', mode => ({x: mode.frequency, y: valueOf(mode)}))}];
  modeChart(section, {
    title: `The frequency of each ${isRadial ? 'multiplet' : 'singlet'}`, x: {label: FREQUENCY},
    rows: [{
      y: {label: '', bare: true, range: [0, 2.1]}, height: 120, tiers: 4,
      series: byFamily(modes, 'stems', mode => ({x: mode.frequency, y: 1})),
      labels: [...multiplets.values()].map(({label, centre, members}) => ({x: centre, y: 1, text: label, colour: members[0].family.colour})),
    }, ...dots(estimated, 'error, µHz', mode => 1e3 * mode.error), ...dots(damped, 'Q', mode => +mode.row.Q)],
  });
}

export function showBranches(wide) {
  const all = [...multiplets.values()].filter(({members}) => members[0].l >= 0);
  if (all.length === 0) return;
  const pointOf = mode => ({x: mode.l, y: multiplets.get(mode.label)?.centre});
  const series = byFamily(all.map(({members}) => members[0]), 'dots', pointOf);

  // A line joins the degrees of one overtone. Radial modes, of degree 0, are numbered on their own.
  const guides = series.map(({name, colour, points}) => {
    const branches = d3.nest().key(({item}) => item.label.replace(/\d+$/, ''))
      .entries(points.filter(({item}) => /^-?\d/.test(item.label) && item.l > 0));
    return {name, colour, kind: 'guide',
            points: branches.flatMap(({values}) => [...values.sort((a, b) => a.x - b.x), {x: NaN, y: NaN}])};
  });
  const mark = chart(panel('branches', 'Branches', wide), {
    title: 'Frequency against degree', x: {label: 'degree l', whole: true}, boxZoom: true,
    rows: [{y: {label: FREQUENCY}, height: wide ? 400 : 300, series: [...all.length > 3000 ? [] : guides, ...series]}],
    nameOf: mode => mode.label, pick: mode => isRadial ? selectMode(mode) : selectMultiplet(mode.label),
  });
  watch(selectionKey, () => mark({items: new Set(selectedMultiplet()?.members)}));
}

/** A table whose rows stand for these modes. */
export function modeRows(parent, plan, modeOfRow) {
  const mark = dataTable(parent, {...plan, pick: (row, passing) => modeOfRow[row] && selectMode(modeOfRow[row], passing)});
  watch(selectionKey, () => mark(modeOfRow.indexOf(selectedMode()),
                                 new Set(selectedMultiplet()?.members.map(mode => modeOfRow.indexOf(mode)))));
}

export function showModeTable() {
  const section = panel('modes', 'Table of modes');
  modeRows(section, {title: 'modes.csv', table: modeTable, example: '0S2, or Q>300'}, modes);
  paragraph(section, 'Click a heading to sort, and a row to select it. A search may have several words, and compare any column.');
}
