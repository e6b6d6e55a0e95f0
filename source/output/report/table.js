// A table that can be searched, sorted, paged and saved.
import {button, controlRow, notice, paragraph} from './controls.js';
import {saveCsv} from './saving.js';
import {counted, MEANINGS} from './words.js';

/**
 * @typedef {object} TablePlan
 * @property {string} title
 * @property {{name?: string, columns: string[], rows: Record<string, string>[], omitted?: number}} table
 * @property {number} [pageSize]
 * @property {string} [example]  Of a search.
 * @property {(row: number, passing: boolean) => void} [pick]
 */

/** The test of one word of a search: a comparison such as Q>300, a whole cell, or else the start of one. */
function testOf(word, columns, rows) {
  const [, name, sign, value] = /^(\w+)([<>=])(.+)$/.exec(word) ?? [];
  const isNamed = test => columns.find(column => test(column.toLowerCase()));
  const column = name && (isNamed(text => text === name) ?? isNamed(text => text.startsWith(name)));
  if (column && sign === '=') return row => row[column].toLowerCase() === value || (row[column] !== '' && +row[column] === +value);
  if (column) return row => row[column] !== '' && (sign === '<' ? +row[column] < +value : +row[column] > +value);
  const isWhole = row => columns.some(key => row[key].length === word.length && row[key].toLowerCase() === word);
  return rows.some(isWhole) ? isWhole : row => columns.some(key => row[key].toLowerCase().startsWith(word));
}

/** Numbers by size, and labels so that 0S9 comes before 0S10. Blanks come last either way. */
function sorted(indices, rows, column, sign) {
  const cells = rows.map(row => row[column]), areNumbers = cells.every(cell => !Number.isNaN(+cell));
  const keys = cells.map(cell => areNumbers ? +cell : cell.replace(/\d+/g, run => run.padStart(8, '0')));
  return indices.sort((a, b) => +(cells[a] === '') - +(cells[b] === '') || sign * d3.ascending(keys[a], keys[b]));
}

/**
 * Draws a table without its blank columns. Returns what marks one row as selected and others as its
 * kin, and turns to its page.
 * @param {TablePlan} plan
 * @returns {(selected: number, kin?: Set<number>) => void}
 */
export function dataTable(parent, plan) {
  const {title, table: {name, columns: all, rows, omitted}, pageSize = 10, example, pick} = plan;
  const columns = all.filter(column => rows.some(row => row[column] !== ''));
  let shown = d3.range(rows.length), first = 0, sortedBy = '', sign = 1, selected = -1, kin = new Set();
  const frame = parent.append('div').attr('class', 'table'), controls = controlRow(frame);
  controls.append('strong').text(title);
  const isLong = rows.length > pageSize;
  const search = controls.append('input').attr('type', 'search').attr('autocomplete', 'off').attr('size', 24)
    .attr('placeholder', example ? `Search: ${example}` : 'Search').attr('aria-label', `Search ${title}`)
    .attr('hidden', isLong || example ? null : true).on('input', arrange)
    .on('keydown', () => d3.event.key === 'Enter' && shown.length > 0 && pick?.(shown[0], false));
  const pager = controls.append('span').attr('class', 'tools');
  const turn = by => () => { first += by * pageSize; fill(); };
  const back = button(pager, '‹', turn(-1), 'Earlier rows'), on = button(pager, '›', turn(1), 'Later rows');
  for (const arrow of [back, on]) arrow.attr('hidden', isLong ? null : true);
  button(pager, 'CSV', () => saveCsv(title, [all, ...shown.map(k => all.map(column => rows[k][column]))]), 'Save these rows as CSV');
  const count = controls.append('span').attr('class', 'count').attr('role', 'status');

  const element = frame.append('div').attr('class', 'scroller').append('table').attr('aria-label', title);
  const heads = element.append('thead').append('tr').selectAll('th').data(columns).join('th').attr('scope', 'col');
  heads.append('button').attr('type', 'button').attr('title', column => MEANINGS[column]).text(column => column)
    .on('click', column => {
      [sortedBy, sign] = [column, column === sortedBy ? -sign : 1];
      heads.attr('aria-sort', other => other !== column ? null : sign > 0 ? 'ascending' : 'descending');
      arrange();
    });
  const body = element.append('tbody');
  if (pick) element.attr('tabindex', 0).attr('role', 'grid').on('keydown', () => {
    const move = {ArrowUp: -1, ArrowDown: 1, PageUp: -pageSize, PageDown: pageSize}[d3.event.key];
    if (!move || shown.length === 0) return;
    d3.event.preventDefault();
    const now = shown.indexOf(selected);
    pick(shown[now < 0 ? first : Math.max(0, Math.min(shown.length - 1, now + move))], true);
  });
  const explained = columns.filter(column => MEANINGS[column]);
  if (explained.length > 0) paragraph(frame, explained.map(column => `${column}: ${MEANINGS[column]}.`).join(' '));
  if (omitted) notice(frame, `This page holds the first ${counted(rows.length, 'row')}. ${name} has ${counted(omitted)} more.`);

  function arrange() {
    const words = search.property('value').toLowerCase().replace(/\s*([<>=])\s*/g, '$1').split(/[\s,]+/).filter(Boolean);
    const tests = words.map(word => testOf(word, columns, rows));
    shown = d3.range(rows.length).filter(k => tests.every(test => test(rows[k])));
    if (sortedBy) sorted(shown, rows, sortedBy, sign);
    first = 0;
    fill();
  }

  function fill() {
    const page = shown.slice(first, first + pageSize);
    body.selectAll('tr').data(page).join('tr').classed('pick', !!pick).classed('kin', k => k !== selected && kin.has(k))
      .attr('aria-selected', k => pick && k === selected).on('click', k => pick?.(k, false))
      .selectAll('td').data(k => columns.map(column => rows[k][column])).join('td').text(cell => cell);
    back.property('disabled', first === 0);
    on.property('disabled', first + pageSize >= shown.length);
    count.text(shown.length === 0 ? 'No row matches.' : !isLong && shown.length === rows.length ? '' :
      `${counted(first + 1)} to ${counted(first + page.length)} of ${counted(shown.length)}`);
  }

  fill();
  return (row, others = new Set()) => {
    [selected, kin] = [row, others];
    const place = shown.indexOf(row);
    if (place >= 0) first = place - place % pageSize;
    fill();
  };
}
