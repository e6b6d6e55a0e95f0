// The selected mode: its facts, its map or globe, its cut, and its radial functions.
import {chart} from './chart.js';
import {button, controlRow, gallery, notice, panel, paragraph, setting, stage} from './controls.js';
import {cutView, visitSection} from './cut_view.js';
import {givenKey, pictures, summary} from './data.js';
import {GLOBE_DEGREE, globeView} from './globe_view.js';
import {gridOf, RADIANS} from './harmonics.js';
import {mapView} from './map_view.js';
import {isRadial, modeName, selectedMode} from './modes.js';
import {picture} from './picture.js';
import {choose, chosen, watch} from './selection.js';
import {curvesOf, levels, nPictured, shapeOf} from './shapes.js';
import {COLOURS, counted, digits, listed, MEANINGS, MODE_NAMES, periodOf} from './words.js';

const COMPONENTS = ['up', 'north', 'east', 'length'], UNIT = '1/√kg', SECONDS_PER_CYCLE = 3;

/** @param {import('./modes.js').Mode} mode */
const factsOf = ({label, kind, frequency, error, row}) => listed([
  MODE_NAMES[label] ?? (kind !== 'seismic' && `kind ${kind}`), row.family && `family ${row.family}`,
  frequency !== 0 && `period ${periodOf(frequency)}`,
  row.inertial_period_days && `in space ${digits(+row.inertial_period_days, 5)} days`,
  row.Q && `Q ${digits(+row.Q)}`, error >= 0 && `error ${digits(1e3 * error, 2)} µHz`,
  row.group_velocity_km_s && `group velocity ${digits(+row.group_velocity_km_s)} km/s`,
  label && +row.purity > 0 && `purity ${(+row.purity).toFixed(3)} (${MEANINGS.purity})`,
  row.partners && `mixed with ${row.partners}`]);

/** Gathers the sizes of the components of a motion, and the phase at which each is largest. */
class Sizes {
  largest = [0, 0, 0, 0];
  squares = [[0, 0], [0, 0], [0, 0], [0, 0]];
  powers = [0, 0, 0, 0];
  area = 0;

  add(values, at = 0, weight = 1) {
    let total = 0;
    this.area += weight;
    for (let c = 0; c < 3; ++c) {
      const real = values[at + 2 * c], imaginary = values[at + 2 * c + 1], power = real * real + imaginary * imaginary;
      this.largest[c] = Math.max(this.largest[c], Math.sqrt(power));
      this.powers[c] += weight * power;
      this.powers[3] += weight * power;
      total += power;
      for (const sum of [this.squares[c], this.squares[3]]) {
        sum[0] += real * real - imaginary * imaginary;
        sum[1] += 2 * real * imaginary;
      }
    }
    this.largest[3] = Math.max(this.largest[3], Math.sqrt(total));
  }

  /**
   * The end of the scale of colours. A mere trace of the motion is not blown up. Nor does a spike, such
   * as a zonal mode has at the poles, make all else pale: the scale ends at `spread` times the mean size.
   */
  limit(c, spread) {
    return Math.max(Math.min(this.largest[c], spread * Math.sqrt(this.powers[c] / this.area)), 0.02 * this.largest[3]);
  }
  phase(c) { return -Math.atan2(this.squares[c][1], this.squares[c][0]) / 2; }
}

/** @param {import('./modes.js').Mode} mode */
function drawEigenfunctions(place, mode) {
  const curves = curvesOf(mode.index);
  if (!curves) return;
  const names = ['U, up', 'V, along the gradient of the harmonic', 'W, across that gradient'];
  const radii = [0, ...levels.map(level => level.radius)];
  chart(place, {
    title: `Eigenfunctions of ${mode.label}`, x: {label: 'radius, km', tight: true},
    zones: levels.map((level, k) => ({from: radii[k], to: level.radius, name: 'fluid'})).filter((_, k) => pictures.basis.fluid[k]),
    rows: [{y: {label: `displacement, ${UNIT}`}, height: 200, series: curves.functions.flatMap((values, c) =>
      !values.some(Boolean) ? [] :
        [{name: names[c], colour: COLOURS[c], kind: 'line', points: values.map((y, k) => ({x: curves.radii[k], y}))}])}],
  });
}

function whyNoPicture() {
  if (nPictured > 0)
    return `This page has pictures of the lowest ${counted(nPictured, 'mode')}` +
      `${+givenKey('Output/Mode shapes') === nPictured ? ', as Output/Mode shapes asks' : ''}. Python’s plot_map draws any mode.`;
  return summary.cells > 1e5 ? 'This page has no pictures, since the mesh has over 100,000 cells.' :
    'This page has no pictures: Output/Mode shapes is 0, or the eigenfunctions were not stored.';
}

/** Draws a mode's pictures, and returns what moves them on from their first phase. */
function drawShape(place, mode, order, level, componentName, isGlobe) {
  const {field, ground, section, level: levelName} = shapeOf(mode.index, order, level);
  const onMap = new Sizes(), inside = new Sizes(), {latitudes, longitudes, values} = gridOf(field);
  for (let k = 0; 6 * k < values.length; ++k)
    onMap.add(values, 6 * k, Math.cos(RADIANS * latitudes[Math.floor(k / longitudes.length)]));
  if (section) visitSection(section, (_x, _z, out) => inside.add(out));

  // Up is the custom, unless the mode hardly has it.
  const isStill = onMap.largest[3] < 1e-3 * inside.largest[3], leading = isStill ? inside : onMap;
  const weights = leading.largest.slice(0, 3).map((size, c) => c === 0 ? 4 * size : size);
  const component = componentName === 'strongest' ? weights.indexOf(Math.max(...weights)) : COMPONENTS.indexOf(componentName);
  const unit = `${COMPONENTS[component]}, ${UNIT}`, palette = component === 3 ? 'from zero' : 'red is positive';
  const m = isRadial ? order : mode.m;
  const name = listed([mode.label || `Mode ${mode.index + 1}`, !Number.isNaN(m) && `m = ${m}`]);
  const hasGlobe = isGlobe && field.degree <= GLOBE_DEGREE, both = gallery(place, 'shape');
  const start = leading.phase(component), sideways = Math.max(onMap.largest[1], onMap.largest[2]);
  const mapLimit = onMap.limit(component, 3.5), cutLimit = Math.max(inside.limit(component, 8), Math.min(mapLimit, onMap.largest[component]));

  const movers = [picture(both.append('div').attr('id', 'map'), {
    title: `${name}, on the ${levelName}`, unit, palette, phase: start, limit: mapLimit, isClipped: mapLimit < onMap.largest[component],
    view: hasGlobe ? globeView(field, component, ground, {largest: onMap.largest[3], degree: mode.l}) :
      mapView(field, component, mode.l <= 12 && sideways > 0.02 * onMap.largest[3] ? onMap.largest[3] : 0)})];
  if (section)
    movers.push(picture(both.append('div').attr('id', 'cut'), {
      title: `${name}, on a cut`, unit, palette, phase: start,
      limit: cutLimit, isClipped: cutLimit < Math.max(inside.largest[component], onMap.largest[component]),
      view: cutView(section, component)}));
  else notice(both, 'This page has no room for the inside of so high a mode. Python’s plot_cut draws it.');

  if (isGlobe && !hasGlobe) notice(place, `The globe shows degrees up to ${GLOBE_DEGREE}, so this is the map.`);
  if (isStill || onMap.largest[3] === 0) notice(place, `This mode leaves the ${levelName} almost still.`);
  else if (onMap.largest[component] < 0.02 * onMap.largest[3])
    notice(place, `This mode has almost no motion ${['up', 'to the north', 'to the east'][component]} there.`);
  if (pictures.kind === 'sampled' && mode.l > pictures.degree - 2)
    notice(place, `The map ends at degree ${pictures.degree}, which is too low for this mode.`);
  return phase => movers.forEach(mover => mover(start + phase));
}

/** The field for the singlet of a radial multiplet. Returns what gives its order. */
function orderField(controls) {
  const order = () => Math.max(-selectedMode().l, Math.min(selectedMode().l, Math.trunc(+chosen('m')) || 0)) || 0;
  const input = controls.append('label').text('Order m ').append('input').attr('type', 'number').attr('name', 'm')
    .attr('autocomplete', 'off');
  const show = () => input.attr('min', -selectedMode().l).attr('max', selectedMode().l).property('value', order());
  input.on('change', () => {
    choose({m: input.property('value')});
    show();
  });
  watch(() => [order(), selectedMode().l], show);
  return order;
}

export function showShape() {
  const section = panel('shape', 'Mode shape'), facts = paragraph(section, '').attr('id', 'mode-facts');
  watch(() => selectedMode().index, () => facts.text(`M${modeName(selectedMode()).slice(1)}. ${factsOf(selectedMode())
    .replace(/^./, letter => letter.toUpperCase())}`));
  if (nPictured === 0) return notice(section, whyNoPicture());

  const controls = controlRow(section), named = names => names.map(name => [name, name]);
  const component = setting(controls, 'component', 'Component', named(['strongest', ...COMPONENTS]));
  const view = setting(controls, 'view', 'View', [['map', 'map'], ['globe', 'true shape']]);
  const level = levels.length < 2 ? () => 'auto' :
    setting(controls, 'level', 'Level', [['auto', 'auto'], ...levels.map(({name}, k) => [`${k}`, name]).reverse()]);
  const order = isRadial ? orderField(controls) : () => 0;

  /** @type {((phase: number) => void) | undefined} */
  let move;
  let timer;
  const play = button(controls, 'Set in motion', () => {
    timer?.stop();
    timer = timer ? undefined : d3.timer(milliseconds => move?.(2 * Math.PI * milliseconds / 1e3 / SECONDS_PER_CYCLE));
    play.attr('aria-pressed', !!timer);
    if (!timer) move?.(0);
  }).attr('id', 'play').attr('aria-pressed', false);

  stage(section, () => [selectedMode().index, order(), level(), component(), view()], place => {
    const mode = selectedMode();
    move = undefined;
    if (mode.index >= nPictured) return notice(place, whyNoPicture());
    move = drawShape(place, mode, order(), +level(), component(), view() === 'globe');
    if (isRadial) drawEigenfunctions(place, mode);
  });
  return paragraph(section, listed([
    'A mode is scaled so that the integral of density times its square is 1; its sign is arbitrary.',
    pictures.kind === 'sampled' && 'The ground is the surface, or the sea floor under an ocean.',
    isRadial && 'A singlet goes as cos mφ, or as sin |m|φ if m is negative.',
    'Arrows show the horizontal motion. On the true shape the motion is exaggerated; drag to turn it.'], ' '));
}
