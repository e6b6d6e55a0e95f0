// Panels, and the controls in them. All text reaches the page through D3's text() and attr(), so a
// user's text is never read as markup.
import {choose, chosenAmong, watch} from './selection.js';

/** @param {string} id @param {string} title */
export function panel(id, title, wide = true) {
  const section = d3.select('main').append('section').attr('id', id).classed('wide', wide);
  section.append('h2').text(title);
  button(d3.select('nav .links'), title, () => section.node().scrollIntoView());
  return section;
}

/** @param {string} text */
export const paragraph = (parent, text) => parent.append('p').text(text);

/** Says that something is cut short or missing. @param {string} text */
export const notice = (parent, text) => paragraph(parent, text).attr('class', 'notice');

export const controlRow = parent => parent.append('div').attr('class', 'controls');
export const gallery = (parent, kind = '') => parent.append('div').attr('class', `gallery ${kind}`);

/** @param {string} text @param {() => void} act */
export const button = (parent, text, act, label = '') => parent.append('button').attr('type', 'button')
  .attr('aria-label', label || null).attr('title', label || null).text(text).on('click', act);

/**
 * A menu that shows `current()`, and is blank if that is none of its values. It takes no part in the
 * browser's own restoring of forms, which knows nothing of the figures.
 * @param {string} name
 * @param {string} label
 * @param {[string, string][]} options  Values and their texts.
 * @param {() => string} current
 * @param {(value: string) => void} pick
 */
export function menu(parent, name, label, options, current, pick) {
  const select = parent.append('label').text(`${label} `).append('select').attr('name', name)
    .attr('autocomplete', 'off');
  for (const [value, text] of options) select.node().add(new Option(text, value));
  const show = () => select.property('value', current());
  select.on('change', () => {
    pick(select.property('value'));
    show();
  });
  watch(current, show);
  return select;
}

/**
 * A menu for a name of the address, whose first option is the default. Returns what gives its value.
 * @param {string} name @param {string} label @param {[string, string][]} options
 */
export function setting(parent, name, label, options) {
  const values = options.map(([value]) => value), current = () => chosenAmong(name, values);
  menu(parent, name, label, options, current, value => choose({[name]: value === values[0] ? '' : value}));
  return current;
}

/**
 * A place that is drawn anew whenever the value of `of` changes. It keeps its height meanwhile, so
 * that the page does not jump.
 * @param {() => any} of @param {(place: any) => void} draw
 */
export function stage(parent, of, draw) {
  const place = parent.append('div');
  watch(of, () => {
    place.style('min-height', `${place.node().offsetHeight}px`).text('');
    draw(place);
    place.style('min-height', null);
  });
}
