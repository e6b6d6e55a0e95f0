// Figures and tables as files.
import {modelName} from './data.js';
import {INK} from './words.js';

/** @param {Blob} content @param {string} title @param {string} ending */
function download(content, title, ending) {
  const name = title.replace(/[^\p{L}\p{N}=-]+/gu, '_').replace(/^[_=-]+|_+$/g, '').slice(0, 80) || 'figure';
  const link = d3.select('body').append('a').attr('href', URL.createObjectURL(content))
    .attr('download', `${name}.${ending}`);
  link.node().click();
  link.remove();
}

/** @param {string} title @param {(string | number)[][]} rows */
export function saveCsv(title, rows) {
  // A spreadsheet would take such a text for a formula. The labels of gravity waves, as -2G5, stay as they are.
  const isFormula = text => /^[=+\-@\t\r]/.test(text) && Number.isNaN(+text) && !/^-\d+G\d[\d:. A-Z?-]*$/.test(text);
  const cellOf = value => typeof value === 'number' ? (Number.isNaN(value) ? '' : `${+value.toPrecision(10)}`) :
    isFormula(value) ? `'${value}` : value;
  download(new Blob([`${d3.csvFormatRows(rows.map(row => row.map(cellOf)))}\n`], {type: 'text/csv'}), title, 'csv');
}

/** The lines of a text, each of at most so many letters unless it is one word. */
function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(' '))
    if (lines.length > 0 && lines.at(-1).length + 1 + word.length <= most) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  return lines;
}

/** The text and the size of a drawing that stands alone: with its title, and with its canvas as an image. */
function standalone(plot, title) {
  const drawing = plot.select('svg'), width = +drawing.attr('width');
  const lines = wrapped(modelName ? `${title} (${modelName})` : title, width / 8.5), top = 10 + 18 * lines.length;
  const height = top + +drawing.attr('height');
  const svg = d3.create('svg').attr('width', width).attr('height', height).attr('viewBox', [0, 0, width, height]);
  svg.append('title').text(title);
  svg.append('rect').attr('width', width).attr('height', height).attr('fill', 'white');
  lines.forEach((line, k) => svg.append('text').attr('x', 4).attr('y', 18 * (k + 1)).attr('fill', INK)
    .attr('font-family', 'sans-serif').attr('font-size', 14).attr('font-weight', 'bold').text(line));
  const canvas = plot.select('canvas').node();
  if (canvas)
    svg.append('image').attr('x', canvas.offsetLeft).attr('y', top + canvas.offsetTop)
      .attr('width', canvas.offsetWidth).attr('height', canvas.offsetHeight).attr('preserveAspectRatio', 'none')
      .attr('xlink:href', canvas.toDataURL());
  svg.append(() => drawing.node().cloneNode(true)).attr('y', top).selectAll('.passing').remove();

  // XML has no place for control characters.
  const text = new XMLSerializer().serializeToString(svg.node()).replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, '\ufffd');
  return {content: new Blob([text], {type: 'image/svg+xml'}), width, height};
}

/** @param {string} title */
export const saveSvg = (plot, title) => download(standalone(plot, title).content, title, 'svg');

/** At three times the size on the screen, which is fit for print. @param {string} title */
export function savePng(plot, title) {
  const {content, width, height} = standalone(plot, title), image = new Image();
  image.onload = () => {
    const canvas = d3.create('canvas').attr('width', 3 * width).attr('height', 3 * height).node();
    canvas.getContext('2d').drawImage(image, 0, 0, 3 * width, 3 * height);
    URL.revokeObjectURL(image.src);
    canvas.toBlob(png => download(png, title, 'png'));
  };
  image.src = URL.createObjectURL(content);
}
