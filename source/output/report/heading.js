// What was computed, in the user's own terms.
import {derivatives, givenKey, keys, modelName, seismograms, summary} from './data.js';
import {isRadial} from './modes.js';
import {counted, digits, listed} from './words.js';

const isLove = summary.command === 'love';

/** The 1-D solvers take the radial model alone, whatever else the input has. */
const isSpherical = isRadial || summary.method === 'radial';

const METHODS = {
  radial: 'the equations of a spherical planet, along the radius',
  'self-coupling': 'self-coupling: each multiplet of the radial model on its own',
  'full coupling': 'full coupling of the radial model’s modes',
  axial: 'finite elements on a meridional section, one order at a time',
  direct: 'direct solution of the coupled equations at each frequency',
};

function countText() {
  const {modes: n, multiplets, band_mHz: band, complete, unconverged} = summary;
  if (summary.method === 'direct') return `None are computed. The spectra are solved for from ${digits(band[0])} to ${digits(band[1])} mHz.`;
  if (isLove || typeof n !== 'number') return '';
  const what = isRadial ? `${counted(multiplets, 'multiplet')} (${counted(n, 'singlet')})` :
    counted(n, 'singlet') + (multiplets ? ` in ${counted(multiplets, 'multiplet')}` : '');
  const chosenModes = listed(['Spectrum/Orders', 'Spectrum/Degrees', 'Spectrum/Overtones', 'Spectrum/Types', 'Coupling/Multiplets']
    .filter(name => !['', 'auto', 'all'].includes(keys.get(name) ?? '')).map(name => `${name} = ${keys.get(name)}`), '; ');
  return listed([
    `${what} from ${digits(band[0])} to ${digits(band[1])} mHz${complete ? ', with the count proven' : ''}.`,
    chosenModes && `Only those of ${chosenModes}.`,
    unconverged > 0 && `${counted(unconverged)} more did not converge.`,
    n > 0 && (isRadial ? 'This page counts multiplets: each stands for 2l + 1 singlets of one frequency.' :
      'This page counts singlets; a multiplet is the 2l + 1 of them that a sphere at rest would give one frequency.')], ' ');
}

function spinText() {
  const period = +givenKey('Rotation/Period');
  if (!period) return 'at rest';
  if (isSpherical) return `at rest; the input’s period of ${digits(period, 7)} hours is left out`;
  return listed([`one turn in ${digits(period, 7)} hours`, givenKey('Rotation/Locked') && 'locked to its primary',
                 givenKey('Rotation/Figure') && `figure: ${givenKey('Rotation/Figure')}`,
                 givenKey('Rotation/Differential rotation') && `winds: ${givenKey('Rotation/Differential rotation')}`]);
}

const SHORT_VALUE = 90;
const keyText = (name, value = givenKey(name).replace(/\s+/g, ' ')) => value &&
  `${name.replace(/^Model\/(Perturbation\/)?/, '')} = ${value.length > SHORT_VALUE ? `${value.slice(0, SHORT_VALUE)}… (see parameters.prm)` : value}`;

function structureText() {
  const names = [...keys.keys()].filter(name => /^Model\/(Perturbation\/|Crust\/|Topography|Anisotropy|Terms|Region materials)|^(Mesh\/File|Coupling\/Splitting)/.test(name) &&
    !/ from Vs$| depth$|Moho radius$/.test(name));
  const given = listed(names.map(name => keyText(name)), '; ');
  return !given ? 'that of the radial model alone' : isSpherical ? `that of the radial model alone; left out: ${given}` : given;
}

function planetText() {
  const {radius_km: radius, mass_kg: mass, semi_axes_km: axes, equatorial_radius_km: a, polar_radius_km: c} = summary;
  return listed([`mean radius ${digits(radius, 6)} km`,
                 axes?.[0] > axes?.[1] ? `semi-axes ${axes.map(axis => digits(axis, 6)).join(', ')} km` : a > c && `flattening 1/${digits(a / (a - c))}`,
                 `mass ${digits(mass, 5)} kg`, keyText('Model/Rheology')]);
}

function methodText() {
  const {method, corrected} = summary, gravity = keys.get('Gravity/Approximation'), attenuation = keys.get('Model/Attenuation');
  const prestress = keys.get('Model/Prestress');
  return listed([METHODS[method] ?? `finite elements${method === '3-D' ? ' in 3-D' : `, solved by ${method}`}`,
                 corrected && 'corrected by the radial model’s exact modes', gravity && `gravity: ${gravity}`,
                 attenuation && attenuation !== 'true' && `attenuation: ${attenuation}`,
                 prestress && prestress !== 'auto' && `prestress: ${prestress}`], '; ');
}

const forcingText = () => isLove && listed([
  `a ${keys.get('Forcing/Kind')} of degree ${keys.get('Forcing/Degrees')}`,
  givenKey('Forcing/Period') ? `period ${keys.get('Forcing/Period')} hours` : 'static',
  givenKey('Forcing/Eccentricity') && `eccentricity ${givenKey('Forcing/Eccentricity')}`,
  givenKey('Forcing/Obliquity') && `obliquity ${givenKey('Forcing/Obliquity')}°`,
  summary.heat_W > 0 && `${digits(summary.heat_W)} W of heat from the orbit`], '; ');

export function showHeading() {
  const header = d3.select('header'), what = derivatives ? 'Derivatives' : isLove ? 'Love numbers' : seismograms ? 'Seismograms' : 'Normal modes';
  document.title = modelName ? `${what} of ${modelName}` : what;
  header.select('h1').text(document.title);
  if (!summary.command) return;
  const facts = header.append('dl');
  for (const [name, text] of Object.entries({Modes: countText(), Forcing: forcingText(), Planet: planetText(), Spin: spinText(),
                                             Structure: structureText(), Method: methodText()}))
    if (text) {
      facts.append('dt').text(name);
      facts.append('dd').attr('id', `fact-${name.toLowerCase()}`).text(text);
    }
  for (const warning of summary.warnings ?? []) header.append('p').attr('class', 'warning').text(`Warning: ${warning}`);
}
