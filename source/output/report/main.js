// Lays the page out. The panel that the command was run for comes first.
import {button, paragraph} from './controls.js';
import {derivatives, kernels, run, seismograms, splittingFunctions, summary} from './data.js';
import {showDerivatives} from './derivative_panels.js';
import {showHeading} from './heading.js';
import {showKernels} from './kernel_panel.js';
import {coastlines} from './map_view.js';
import {isRadial, modeName, modes, multiplets, selectedMode, selectedModes, selectionKey, selectMode, unknownMode} from './modes.js';
import {hasResonances, hasSlowModes, showRings, showSlowModes} from './rotation_panels.js';
import {showCost, showModel} from './run_panels.js';
import {showRecords, showSeismograms} from './seismogram_panels.js';
import {watch} from './selection.js';
import {showShape} from './shape_panel.js';
import {showBranches, showModeTable, showSpectrum} from './spectrum_panels.js';
import {showFunctions, showSplitting} from './splitting_panels.js';
import {hasLibration, loveRowName, loveTable, selectedLoveRow, showDeformation, showLibration, showLoveNumbers} from './tide_panels.js';
import {listed} from './words.js';

/** The bar that stays at the top, and says what is selected. */
function showSelection() {
  const bar = d3.select('nav').attr('hidden', null);
  if (modes.length > 0) {
    const arrows = bar.append('span').attr('class', 'tools');
    const step = by => () => modes[selectedMode().index + by] && selectMode(modes[selectedMode().index + by], true);
    button(arrows, '‹', step(-1), 'The mode before');
    button(arrows, '›', step(1), 'The next mode');
  }
  const name = bar.append('span').attr('id', 'selection').attr('role', 'status');
  const warning = bar.append('span').attr('class', 'notice');
  bar.append('span').attr('class', 'links');
  if (modes.length > 0)
    watch(() => [selectionKey(), unknownMode()], () => {
      const n = selectedModes().length;
      name.text(n > 1 ? `${selectedMode().label}, ${n} singlets; pictured is ${modeName(selectedMode())}` : modeName(selectedMode()));
      warning.text(unknownMode() && `This page has no mode “${unknownMode().slice(0, 40)}”.`);
    });
  else if (loveTable.rows.length > 0) watch(selectedLoveRow, () => name.text(loveRowName(selectedLoveRow())));
}

function showModes() {
  const hasFunctions = splittingFunctions?.list.length > 0, isObserved = splittingFunctions?.list.some(entry => entry.observed);
  const hasSplitting = !isRadial && [...multiplets.values()].some(({members}) => members.length > 1);
  if (isObserved) showFunctions();
  if (kernels?.list.length > 0) showKernels();
  if (hasSlowModes) showSlowModes();
  if (hasResonances) showRings();
  if (isRadial) showBranches(true);
  else showSpectrum();
  showShape();
  showModeTable();
  if (isRadial) showSpectrum();
  else showBranches(!hasSplitting);
  if (hasSplitting) showSplitting();
  if (hasFunctions && !isObserved) showFunctions();
}

d3.select('#undrawn').remove();
showHeading();
showSelection();
if (derivatives) showDerivatives();
if (seismograms?.compared.length > 0) showRecords();
if (seismograms?.stations.length > 0) showSeismograms();
if (hasLibration) showLibration();
if (loveTable.rows.length > 0) showLoveNumbers();
showDeformation();
if (modes.length > 0) showModes();
if (run.profile) showModel();
if (summary.seconds) showCost();

paragraph(d3.select('footer'), 'In a chart, drag to zoom, and double-click to see all again. Ctrl and the wheel zoom any figure. ' +
  'With the keyboard, Tab reaches a figure; + and − zoom, 0 shows all, the arrows read the points, Shift and an arrow moves the view, ' +
  'and Enter selects. The address keeps what is selected, so it can be passed on as a link.');
paragraph(d3.select('footer'), listed([
  summary.version && `Computed by globemodes ${summary.version}.`,
  'Drawn with D3, © Mike Bostock, under the BSD 3-clause licence.',
  coastlines.length > 0 && 'The coastlines are Wessel and Smith’s GSHHG, under the LGPL.'], ' '));
document.body.dataset.state = 'drawn';
