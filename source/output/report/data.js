// What the run put into the page. report_data.h has the other side.

/**
 * @typedef {{step: number, bytes: number, data: string}} Packed
 * @typedef {Record<string, string>} Row  The cells of a line of a table, by their columns.
 * @typedef {{name: string, columns: string[], rows: Row[], omitted: number}} Table
 */

/** @param {string} name */
const slot = name => JSON.parse(document.getElementById(`${name}-data`)?.textContent ?? 'null');

export const run = slot('run') ?? {};
export const summary = run.summary ?? {};
export const pictures = slot('pictures');
export const splittingFunctions = slot('functions');
export const kernels = slot('kernels');
export const tides = slot('tides');
export const seismograms = slot('seismograms');
export const derivatives = slot('derivatives');
const tableTexts = slot('tables') ?? {};

/** @param {Packed} packed */
export function unpack({step, bytes, data}) {
  const text = atob(data), values = new Float64Array(text.length / bytes), zero = 1 << 8 * bytes - 1;
  for (let i = 0; i < values.length; ++i) {
    const code = bytes === 1 ? text.charCodeAt(i) : text.charCodeAt(2 * i) | text.charCodeAt(2 * i + 1) << 8;
    values[i] = code === 0 ? NaN : step * (code - zero);
  }
  return values;
}

/** The indices that these steps lead to from zero. @param {number[]} steps */
export function indicesOf(steps) {
  let index = 0;
  return steps.map(step => index += step);
}

/** One of the run's CSV files; without rows if it wrote none. @param {string} name @returns {Table} */
export function tableOf(name) {
  const [columns = [], ...lines] = d3.csvParseRows(tableTexts[name]?.text ?? '');
  const rows = lines.map(cells => {
    /** @type {Row} */
    const row = {};
    for (let k = 0; k < columns.length; ++k) row[columns[k]] = cells[k] ?? '';
    return row;
  });
  return {name, columns, rows, omitted: tableTexts[name]?.omitted ?? 0};
}

/** The number in a cell; NaN if it is blank. @param {string | undefined} cell */
export const numberIn = cell => cell ? +cell : NaN;

/** The keys of parameters.prm, by names such as "Rotation/Period". @type {Map<string, string>} */
export const keys = new Map();
const openSections = [];
for (const line of (run.keys ?? '').split('\n')) {
  const [, word, name, value] = /^\s*(subsection|set|end)\b\s*([^=]*)(?:=(.*))?$/s.exec(line) ?? [];
  if (word === 'subsection') openSections.push(name.trim());
  if (word === 'set') keys.set([...openSections, name.trim()].join('/'), (value ?? '').trim());
  if (word === 'end') openSections.pop();
}

/** The value of a key, or nothing if it is blank, zero or false. @param {string} name */
export const givenKey = name => ['0', 'false'].includes(keys.get(name) ?? '') ? '' : keys.get(name) ?? '';

/** The spin in mHz, with its sign; zero at rest. */
export const spinFrequency = givenKey('Rotation/Period') ? 1 / (3.6 * +givenKey('Rotation/Period')) : 0;

export const modelName = String(summary.model ?? '').split('/').pop() ?? '';
