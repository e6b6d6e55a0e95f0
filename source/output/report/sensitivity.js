// Opens a section with a menu, whose choice is drawn on its stage.
function offer(section, menu, names, draw) {
  names.forEach((name, k) => add(byId(menu), 'option', {value: k}, name));
  const redraw = () => draw(+byId(menu).value, stage(open(section)));
  byId(menu).addEventListener('change', redraw);
  redraw();
}

// A real function on n + 1 rings, from rows [s, t, real, imaginary] of orthonormal harmonics with the Condon-Shortley sign.
function synthesize(rows, n) {
  const most = rows.reduce((s, row) => Math.max(s, row[0]), 0);
  return steps(0, Math.PI, n).map(theta => {
    const p = [];
    for (let t = 0, first = Math.sqrt(0.25 / Math.PI); t <= most; ++t) {
      p[t] = {[t - 1]: 0, [t]: first};
      const factor = s => Math.sqrt((s * s - t * t) / Math.abs(4 * s * s - 1));
      for (let s = t + 1; s <= most; ++s) p[t][s] = (Math.cos(theta) * p[t][s - 1] - factor(s - 1) * p[t][s - 2]) / factor(s);
      first *= -Math.sin(theta) * Math.sqrt((2 * t + 3) / (2 * t + 2));
    }
    const orders = p.map(() => [0, 0]);
    for (const [s, t, ...parts] of rows) parts.forEach((part, k) => { orders[t][k] += (t ? 2 : 1) * part * p[t][s]; });
    return steps(-Math.PI, Math.PI, 2 * n).map(phi =>
      orders.reduce((sum, [a, b], t) => sum + a * Math.cos(t * phi) - b * Math.sin(t * phi), 0));
  });
}

function addFigure(place, width, height, caption) {
  const figure = add(place, 'figure'), canvas = add(figure, 'canvas', {width, height});
  add(figure, 'figcaption', {}, caption);
  return canvas;
}

// Maps of [title, rows], on one scale.
function drawHarmonics(place, maps, unit) {
  const n = 120, grids = maps.map(([, rows]) => synthesize(rows, n));
  const largest = grids.flat(2).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  grids.forEach((grid, k) => drawMap(
    addFigure(place, 480, 240, `${maps[k][0]}, to ±${largest.toPrecision(2)} ${unit}`), (latitude, longitude) =>
      grid[Math.round((0.5 - latitude / Math.PI) * n)][Math.round((1 + longitude / Math.PI) * n)] / (largest || 1)));
}

const functionName = f => f.partner ? `${f.label} with ${f.partner}` : f.label;

function drawFunction(index, place) {
  const {label, partner, mixed, predicted, observed} = functions[index];
  const datum = ([s, t]) => observed?.find(row => row[0] === s && row[1] === t);
  const shown = predicted.filter(row => row[0] > 0 && (!observed || datum(row)));
  drawHarmonics(add(place, 'div', {class: 'gallery'}),
                [...observed ? [['Observed', shown.map(datum)]] : [], ['Predicted, without degree 0', shown]], 'µHz');
  const fit = !partner && run.summary.comparison?.splitting_functions?.multiplets[label];
  byId('function-facts').textContent = [
    mixed.length > 0 && `strongly mixed with ${mixed.join(' and ')}`,
    fit && fit.misfit !== null && `misfit ${fit.misfit.toPrecision(2)}`,
    fit && fit.correlation !== null && `correlation ${fit.correlation.toFixed(3)}`,
    fit?.chi_squared && `χ² ${fit.chi_squared.toPrecision(2)} for each datum`].filter(Boolean).join(', ');
  const table = add(add(place, 'div', {class: 'numbers'}), 'table');
  const addRow = (tag, cells) => { const row = add(table, 'tr'); for (const cell of cells) add(row, tag, {}, cell); };
  addRow('th', ['s', 't', 'real, µHz', 'imaginary', ...observed ? ['observed real', 'imaginary'] : []]);
  for (const row of predicted) addRow('td', [...row, ...datum(row)?.slice(2) ?? []]);
}

const kernelName = k => k.section ? nameOf(modes[k.mode], k.mode) : `${k.label}, degree ${k.s}`;

function drawKernel(index, place) {
  const {section, size, largest, relief, rows} = kernels[index];
  const curves = [['density', '#4a5568'], ['vp', '#2b6cb0'], ['vs', '#dd6b20']];
  if (section) {
    const cuts = add(place, 'div', {class: 'gallery cuts'}), maps = add(place, 'div', {class: 'gallery cuts'});
    curves.forEach(([name], k) => drawSection(addFigure(cuts, 300, 300, `${name}, to ±${largest} per km³`), section, size, k, []));
    for (const face of relief) drawHarmonics(maps, [[`Relief at ${face.radius} km`, face.rows]], 'per km');
    return;
  }
  const plot = chart(place, 1100, 300, {range: [0, rows.at(-1)[0]], title: 'radius, km'},
                     {range: span(rows.flatMap(row => row.slice(1))), title: 'per km'});
  curves.forEach(([, colour], k) => plot.curve(rows.map(row => [row[0], row[k + 1]]), colour));
  plot.legend(curves);
}

function drawRecord(index, place) {
  const {curves, band_mHz: band, window_hours: hours, misfit, amplitude_misfit: ofAmplitudes} = records.compared[index];
  const names = [['observed', '#1d2430'], ['synthetic', '#dd6b20'], ['their complex difference', '#9aa3b2']];
  const plot = chart(place, 1100, 300, {range: band, title: 'frequency, mHz'},
                     {range: [0, span(curves.flat().map(p => p[1]))[1]], title: 'tapered amplitude, nm/s'});
  for (const k of [2, 0, 1]) plot.curve(curves[k].map(([f, value]) => [band[0] + f, value]), names[k][1], 1);
  plot.legend(names);
  byId('record-facts').textContent = `from ${+hours[0].toPrecision(4)} to ${+hours[1].toPrecision(4)} hours: ` +
    `misfit ${misfit.toPrecision(3)}, and ${ofAmplitudes.toPrecision(3)} in the amplitudes alone`;
}
