// What the command `derivatives` found: those of the modes, and the gradient of a misfit.
import {controlRow, gallery, notice, panel, paragraph, setting, stage} from './controls.js';
import {derivatives, unpack} from './data.js';
import {largestOf, scalarMap} from './map_view.js';
import {byFamily, modeName, modes, selectedMode} from './modes.js';
import {FREQUENCY, modeChart} from './spectrum_panels.js';
import {dataTable} from './table.js';
import {counted, digits} from './words.js';

const isRelief = family => family.quantity === 'relief';
const familyName = family => isRelief(family) ? `relief at ${family.radii[0]} km` :
  `${family.quantity} from ${family.radii[0]} to ${family.radii.at(-1)} km`;

/** The derivatives by the real harmonics of one hat, as rows [s, t, real, imaginary] of complex ones. */
function rowsOfHat({least, highest}, hat, values) {
  const start = hat * ((highest + 1) ** 2 - least ** 2) - least ** 2;
  return d3.range(least, highest + 1).flatMap(s => d3.range(s + 1).map(t => {
    const zonal = start + s * (s + 1), factor = (-1) ** t * Math.SQRT1_2;
    return t === 0 ? [s, 0, values[zonal], 0] : [s, t, factor * values[zonal + t], -factor * values[zonal - t]];
  }));
}

/** A menu of the families, and a map for each hat of the chosen one. `valuesOf` may give nothing. */
function showMaps(section, name, subject, unit, valuesOf) {
  const {families} = derivatives;
  const chosenFamily = setting(controlRow(section), name, 'Parameters', families.map((family, k) => [`${k}`, familyName(family)]));
  stage(section, () => [chosenFamily(), subject()], place => {
    const family = families[+chosenFamily()], parts = valuesOf();
    if (!parts) return notice(place, `This page has room for the first ${counted(derivatives.jacobian.length, 'mode')}. jacobian.h5 has all.`);
    const values = unpack(parts[+chosenFamily()]);
    const hats = family.radii.map((_, hat) => rowsOfHat(family, hat, values)), maps = gallery(place);
    hats.forEach((rows, hat) => scalarMap(maps, `${subject()} by ${family.quantity} at ${family.radii[hat]} km`,
      `${unit}per ${isRelief(family) ? 'km and ' : ''}solid angle`, rows, 'red is positive', d3.max(hats, largestOf)));
  });
  paragraph(section, 'The integral of a map times a pattern of change is what that change does. ' +
    'The change is relative, and falls linearly to zero at the next radius on each side; relief is in km.');
}

function showMisfitGradient() {
  const {misfit, gradient, sources, families} = derivatives, section = panel('gradient', 'Gradient of the misfit');
  paragraph(section, `The misfit is ${digits(misfit)}: the power of the difference of the spectra, over that of the records.`);
  if (families.length > 0) showMaps(section, 'gradient', () => 'Misfit', '', () => gradient);
  const names = [...['Mrr', 'Mtt', 'Mpp', 'Mrt', 'Mrp', 'Mtp'].map(name => [name, 'N m']),
                 ['latitude', 'degree'], ['longitude', 'degree'], ['depth', 'km'], ['time', 's']];
  dataTable(section, {title: 'Derivatives by the source', table: {
    columns: ['source', 'by', 'derivative', 'per'],
    rows: sources.flatMap((values, k) => names.map(([by, per], i) => ({source: `${k + 1}`, by, derivative: `${values[i]}`, per})))}});
}

export function showDerivatives() {
  const {direction, jacobian, sources} = derivatives;
  if (sources) showMisfitGradient();
  if (modes.length === 0) return;
  if (direction.length > 0)
    modeChart(panel('direction', 'Derivatives in the direction'), {
      title: 'The derivative of each frequency', x: {label: FREQUENCY},
      rows: [{y: {label: 'df/dε, mHz'}, height: 240, series: byFamily(modes, 'dots', mode => ({x: mode.frequency, y: direction[mode.index]}))}],
    });
  if (jacobian)
    showMaps(panel('jacobian', 'Jacobian of the frequencies'), 'jacobian', () => `Frequency of ${modeName(selectedMode())}`, 'mHz ',
             () => jacobian[selectedMode().index]);
}
