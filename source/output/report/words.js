// How numbers are written, and what the page's words mean.

/** A number to so many digits, without trailing zeros. @param {number} value */
export function digits(value, count = 4) {
  const size = Math.abs(value), short = +value.toPrecision(count);
  return (size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : `${short}`).replace('e+', 'e');
}

/** @param {number} count */
export const counted = (count, one = '', many = one && `${one}s`) =>
  `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`.trim();

/** The parts that are not empty, between commas. @param {any[]} parts */
export const listed = (parts, between = ', ') => parts.filter(Boolean).join(between);

/** The period of a frequency in mHz, in a unit that suits it. @param {number} frequency */
export function periodOf(frequency) {
  const seconds = 1e3 / Math.abs(frequency);
  return seconds < 120 ? `${digits(seconds, 5)} s` : seconds < 7200 ? `${digits(seconds / 60, 5)} min` :
    seconds < 172800 ? `${digits(seconds / 3600, 5)} h` : `${digits(seconds / 86400, 5)} days`;
}

/** The columns of the tables that need a word. @type {Record<string, string>} */
export const MEANINGS = {
  label: 'overtone, type and degree: 1S3 is the first spheroidal overtone of degree 3',
  residual: 'how nearly the mode solves the discrete equations',
  error_mHz: 'the estimated error of the frequency',
  purity: 'the share of the kinetic energy that lies in the named multiplet',
  partners: 'other multiplets that hold over 5% of that energy',
  Q: 'the quality factor: the amplitude falls by e in Q/π periods',
  chi: 'slow rotation moves singlet m by m chi Ω',
  uncorrected_mHz: 'the frequency on the mesh, before the radial model corrects it',
  family: 'the astronomers’ name: f, p or g',
  period_days: 'the period in the turning frame',
  inertial_period_days: 'the period in space',
  inertial_mHz: 'the frequency that a distant observer sees',
  pattern_speed_deg_day: 'the rate at which the pattern turns for that observer',
  lindblad_km: 'where the mode drives density waves in a ring, if l − m is even',
  vertical_km: 'where it drives bending waves, if l − m is odd',
  potential: 'its outer potential at the equator over GM/R, if its mean square displacement is R²',
  response_degree: 'the harmonic in which the planet answers',
  error: 'the estimated error of h, l and k',
  heat_W: 'the heat made inside the planet',
  work_W: 'the work that the forcing does, which should equal that heat',
  misfit: 'the power of the difference of the complex spectra over that of the record: 0 is a perfect fit, ' +
    'and 1 is no better than silence',
  amplitude_misfit: 'the same without the phases',
};

export const MODE_NAMES = {CW: 'Chandler wobble', FCN: 'free core nutation', TOM: 'tilt-over mode',
                           FICN: 'free inner core nutation', ICW: 'inner core wobble',
                           LIB: 'free libration in longitude', LAT: 'free libration in latitude'};

export const INK = '#1d2430', FAINT = '#9aa3b2', MARK = '#d6156f';
export const COLOURS = ['#2b6cb0', '#dd6b20', '#2f9e78', '#805ad5', '#a07a12', '#1593a8', '#4a5568'];
