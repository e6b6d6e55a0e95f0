// The shapes of modes, from report_expansions.cc or report_samples.cc.
import {fluidBoundaries, gridSection} from './cut_view.js';
import {indicesOf, pictures, unpack} from './data.js';
import {fieldOf, realHarmonic, valueAt} from './harmonics.js';
import {digits} from './words.js';

/**
 * @typedef {object} Shape
 * @property {import('./harmonics.js').Field} field  On the level of the map.
 * @property {string} level  Its name.
 * @property {{radius: number, relief: import('./harmonics.js').Field}} ground  Its shape, in km.
 * @property {import('./cut_view.js').Section} [section]
 *
 * A multiplet of the basis, and the real and imaginary factor of each of its real singlets m.
 * @typedef {{multiplet: number, singlets: {m: number, parts: number[]}[]}} Share
 */

const basis = pictures?.basis;
const onLevels = basis ? unpack(basis.on_levels) : [], peaks = basis ? unpack(basis.log_peaks).map(Math.exp) : [];

/** How many modes have a map. */
export const nPictured = !pictures ? 0 : (pictures.modes ?? pictures.maps ?? basis.degrees).length;

/** The top of each solid and each fluid, from the centre outwards. @type {{radius: number, name: string}[]} */
export const levels = (basis?.levels ?? []).map((at, k, all) => {
  const radius = basis.radii_km[at], isUnderOcean = k === all.length - 2 && !basis.fluid[k] && radius > 0.9 * basis.radii_km.at(-1);
  return {radius, name: k === all.length - 1 ? 'surface' : isUnderOcean ? 'sea floor' :
    `top of the ${basis.fluid[k] ? 'fluid' : 'solid'} at ${digits(radius, 5)} km`};
});

/** The level on which seismometers stand. */
const groundLevel = levels.length - (levels.at(-2)?.name === 'sea floor' ? 2 : 1);

/** U, V and W of a multiplet of the basis at one of the levels. @param {number} multiplet @param {number} level */
const functionsAt = (multiplet, level) =>
  [0, 1, 2].map(c => peaks[multiplet] * onLevels[3 * (levels.length * multiplet + level) + c]);

/** Those of a radial mode on the ground, if the page has them. @param {number} index */
export const groundMotion = index => pictures?.kind === 'radial' && index < nPictured ? functionsAt(index, groundLevel) : undefined;

/** The radii and the U, V and W of a multiplet of the basis, if the page holds them. @param {number} multiplet */
export function curvesOf(multiplet) {
  const curves = basis?.curves[multiplet];
  if (!curves) return undefined;
  const values = unpack(curves.values);
  return {radii: indicesOf(curves.steps).map(at => basis.radii_km[at]),
          functions: [0, 1, 2].map(c => curves.steps.map((_, k) => peaks[multiplet] * values[3 * k + c]))};
}

/** @param {number} index @param {number} order  That of the singlet of a radial multiplet. @returns {Share[]} */
function sharesOf(index, order) {
  if (pictures.kind === 'radial') return [{multiplet: index, singlets: [{m: order, parts: [1, 0]}]}];
  const parts = unpack(pictures.modes[index].parts), shares = [];
  let multiplet = 0, start = 0;
  indicesOf(pictures.modes[index].steps).forEach((singlet, k) => {
    while (singlet > start + 2 * basis.degrees[multiplet]) start += 2 * basis.degrees[multiplet++] + 1;
    if (shares.at(-1)?.multiplet !== multiplet) shares.push({multiplet, singlets: []});
    shares.at(-1).singlets.push({m: singlet - start - basis.degrees[multiplet], parts: [parts[2 * k], parts[2 * k + 1]]});
  });
  return shares;
}

/** The terms of a share whose U, V and W are these. @param {Share} share @param {number[]} functions */
const termsOf = ({multiplet, singlets}, functions) => singlets.flatMap(({m, parts}) =>
  realHarmonic(basis.degrees[multiplet], m, functions.flatMap(f => [f * parts[0], f * parts[1]])));

/** Adds up the terms of one harmonic. */
function gathered(terms) {
  const sums = new Map();
  for (const term of terms) {
    const key = term.l * (term.l + 1) + term.m, sum = sums.get(key);
    sums.set(key, sum ? {...term, parts: sum.parts.map((part, k) => part + term.parts[k])} : term);
  }
  return [...sums.values()];
}

const powerOf = terms => d3.sum(terms, term => d3.sum(term.parts, part => part * part));

/** The sum over the shares of their radial functions times their angular ones. @param {Share[]} shares */
function sectionOfShares(shares) {
  const all = shares.map(share => curvesOf(share.multiplet));
  if (all.includes(undefined)) return undefined;
  const extent = basis.radii_km.at(-1), nRadii = 1500, n = shares.length;
  const nAngles = Math.max(360, 16 * d3.max(shares, share => basis.degrees[share.multiplet]));
  const radial = new Float64Array(3 * n * (nRadii + 1));
  all.forEach((curves, k) => curves?.functions.forEach((values, c) => {
    const between = d3.scaleLinear(curves.radii, values);
    for (let i = 0; i <= nRadii; ++i) radial[3 * (n * i + k) + c] = between(extent * Math.min(i + 0.5, nRadii - 1e-6) / nRadii);
  }));

  // For U = V = 1 this has Y and B, at each latitude of the right half and of the left.
  const fields = shares.map(share => fieldOf(gathered(termsOf(share, [1, 1, 0]))));
  const angular = new Float64Array(12 * n * (nAngles + 1));
  for (let i = 0; i <= nAngles; ++i)
    fields.forEach((field, k) => {
      const factors = field.at(Math.PI * (i / nAngles - 0.5)), parallel = {...field, at: () => factors};
      for (const side of [0, 1]) angular.set(valueAt(parallel, 0, side * Math.PI), 6 * (n * (2 * i + side) + k));
    });
  return {extent, sample(x, z, out) {
    const radius = Math.sqrt(x * x + z * z);
    if (radius > extent) return false;
    const i = Math.round((Math.atan2(z, Math.abs(x)) / Math.PI + 0.5) * nAngles);
    out.fill(0);
    for (let k = 0, f = 3 * n * Math.floor(radius / extent * nRadii), y = 6 * n * (2 * i + +(x < 0)); k < n; ++k, f += 3, y += 6)
      for (let part = 0; part < 2; ++part) {
        out[part] += radial[f] * angular[y + part];
        out[2 + part] += radial[f + 1] * angular[y + 2 + part] - radial[f + 2] * angular[y + 4 + part];
        out[4 + part] += radial[f + 1] * angular[y + 4 + part] + radial[f + 2] * angular[y + 2 + part];
      }
    return true;
  }};
}

/** @returns {Shape} */
function expandedShape(index, order, level) {
  const shares = sharesOf(index, order);
  const all = levels.map((_, k) => gathered(shares.flatMap(share => termsOf(share, functionsAt(share.multiplet, k)))));

  // A mode that leaves the ground still is shown where it moves most.
  const powers = all.map(powerOf), most = Math.max(...powers);
  const shown = levels[level] ? level : powers[groundLevel] >= 1e-6 * most ? groundLevel : powers.indexOf(most);
  return {field: fieldOf(all[shown]), level: levels[shown].name, section: sectionOfShares(shares),
          ground: {radius: levels[shown].radius, relief: fieldOf([])}};
}

function harmonicsIn({steps, parts}) {
  const values = unpack(parts);
  return fieldOf(indicesOf(steps).map((place, k) => {
    const l = Math.floor(Math.sqrt(place));
    return {l, m: place - l * (l + 1), parts: [...values.subarray(6 * k, 6 * k + 6)]};
  }));
}

const sampledGround = pictures?.ground && {radius: pictures.ground.radius_km, relief: harmonicsIn(pictures.ground.relief)};

/** The ground's radius on the right and on the left of the cut, at even steps of the sine of the latitude. */
const outline = !sampledGround ? [] : [0, Math.PI].map(longitude => d3.range(401).map(i =>
  sampledGround.radius + valueAt(sampledGround.relief, Math.asin(i / 200 - 1), longitude)[0]));

/** The motion slips at a fluid, and north and east turn round at the axis. */
function zoneOf(x, z) {
  const distance = Math.sqrt(x * x + z * z), share = distance / outline[+(x < 0)][Math.round(200 + 200 * z / (distance || 1))];
  let shell = 1;
  for (const radius of fluidBoundaries) shell += +(share * sampledGround.radius > radius);
  return share > 1 ? 0 : x < 0 ? -shell : shell;
}

function sampledSection(index) {
  const {size, extent_km: extent, mask, cuts} = pictures.section;
  if (!cuts[index]) return undefined;
  const given = unpack(cuts[index]), values = new Float64Array(6 * size * size).fill(NaN);
  const nReal = 3 * mask.replaceAll('0', '').length;
  for (let point = 0, k = 0; point < mask.length; ++point)
    for (let c = 0; c < 3 && mask[point] === '1'; ++c, ++k) values.set([given[k], given[nReal + k] ?? 0], 6 * point + 2 * c);
  return gridSection(size, extent, values, zoneOf);
}

/**
 * One of the first `nPictured` modes.
 * @param {number} index
 * @param {number} order  The singlet of a radial multiplet.
 * @param {number} level  One of `levels`; NaN for the one that suits the mode.
 * @returns {Shape}
 */
export const shapeOf = (index, order, level) => pictures.kind !== 'sampled' ? expandedShape(index, order, level) :
  {field: harmonicsIn(pictures.maps[index]), level: 'ground', ground: sampledGround, section: sampledSection(index)};
