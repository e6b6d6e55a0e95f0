const [run, pictures, records, functions, kernels, tides] =
  ['run', 'pictures', 'seismograms', 'functions', 'kernels', 'tides'].map(slot => JSON.parse(byId(`${slot}-data`).textContent));
const modes = run ? run.modes : [];
const FAMILIES = {S: ['spheroidal', '#2b6cb0'], T: ['toroidal', '#dd6b20'], C: ['core toroidal', '#805ad5'],
                  G: ['gravity wave', '#2f9e78'], '': ['unnamed', '#7b8494']};
const familyOf = mode => FAMILIES[mode.kind === 'gravity' ? 'G' : mode.label.replace(/[^A-Z]/g, '')];
const colourOf = mode => familyOf(mode)[1];
const nameOf = (mode, index) => `${index + 1}: ${mode.label || 'unnamed'}` +
  `${mode.m === null ? '' : `, m = ${mode.m}`}, ${mode.f.toFixed(6)} mHz`;

// By label, the indices of the modes.
const multiplets = new Map();
modes.forEach((mode, index) => {
  if (mode.label) multiplets.set(mode.label, [...multiplets.get(mode.label) ?? [], index]);
});
const centreOf = members => members.reduce((sum, index) => sum + modes[index].f, 0) / members.length;

function open(id) {
  byId(id).hidden = false;
  return byId(id);
}

function selectable(node, index) {
  node.classList.add('pick');
  add(node, 'title', {}, nameOf(modes[index], index));
  node.addEventListener('click', () => select(index));
}

function select(index) {
  if (pictures && index < pictures.modes.length) {
    byId('mode').value = index;
    byId('component').value = strongestComponent(pictures.modes[index]);
    drawShape();
  }
  if (!byId('splitting').hidden && modes[index].label) {
    byId('multiplet').value = modes[index].label;
    drawSplitting();
  }
}

function showHeader({model, modes: count, band_mHz: band, radius_km: radius, mass_kg: mass, method, complete,
                     warnings}) {
  document.title = byId('title').textContent = `${tides ? 'Love numbers' : 'Normal modes'} of ${model.split('/').pop()}`;
  const found = tides ? '' : `${count} modes from ${+band[0].toPrecision(4)} to ${+band[1].toPrecision(4)} mHz` +
    `${complete ? ', with the count proven' : ''}. `;
  byId('facts').textContent = `${found}Method: ${method}. ` +
    `Radius ${+radius.toPrecision(6)} km, mass ${mass.toPrecision(5)} kg.`;
  for (const warning of warnings) add(byId('warnings'), 'li', {}, `Warning: ${warning}`);
}

function showSpectrum() {
  const section = open('spectrum'), estimated = modes.some(mode => mode.error > 0);
  const across = {range: span(modes.map(mode => mode.f), 0.02), title: 'frequency, mHz'};
  const lines = chart(section, 1100, estimated ? 150 : 190, {...across, bare: estimated},
                      {range: [0, 1], title: 'modes', bare: true});
  modes.forEach((mode, index) => {
    if (mode.error > 0) add(lines.svg, 'line', {
      x1: lines.x(Math.max(mode.f - mode.error, across.range[0])), y1: lines.y(0.25), y2: lines.y(0.25),
      x2: lines.x(Math.min(mode.f + mode.error, across.range[1])), stroke: '#1d2430', 'stroke-width': 6});
    selectable(lines.curve([[mode.f, 0], [mode.f, 0.5]], colourOf(mode)), index);
  });
  const ends = [0, 0, 0, 0];
  for (const [label, members] of multiplets) {
    const x = lines.x(centreOf(members)), half = 4 * label.length + 1, row = ends.findIndex(end => end < x - half);
    if (row < 0) continue;
    ends[row] = x + half;
    add(lines.svg, 'text', {x, y: lines.y(0.54 + 0.11 * row), 'text-anchor': 'middle',
                            style: `fill: ${colourOf(modes[members[0]])}`}, label);
  }
  if (!estimated) {
    section.querySelector('p').textContent = 'Click a line to select its mode.';
    return;
  }
  const logs = modes.map(mode => Math.log10(Math.max(1e3 * mode.error, 1e-9))), [low, high] = span(logs);
  const errors = chart(section, 1100, 150, across,
                       {range: [Math.floor(low), Math.ceil(high)], title: 'error, µHz', log: true});
  modes.forEach((mode, index) => selectable(errors.dot(mode.f, logs[index], colourOf(mode), 2.5), index));
}

function showBranches() {
  const all = [...multiplets.values()].map(members => ({index: members[0], ...modes[members[0]], f: centreOf(members)}));
  const plot = chart(open('branches'), 540, 370, {range: span(all.map(p => p.l), 0.06), title: 'degree l', whole: true},
                     {range: [0, span(all.map(p => p.f), 0.25)[1]], title: 'frequency, mHz'});
  const branches = new Map();
  for (const point of all.filter(p => !p.label.startsWith('?') && p.l > 0)) {
    const name = point.label.replace(/\d+$/, '');
    branches.set(name, [...branches.get(name) ?? [], point]);
  }
  for (const branch of branches.values())
    plot.curve(branch.sort((a, b) => a.l - b.l).map(p => [p.l, p.f]), colourOf(branch[0]), 0.6);
  for (const p of all) selectable(plot.dot(p.l, p.f, colourOf(p), all.length > 300 ? 1.5 : 3.5), p.index);
  plot.legend([...new Set(all.map(familyOf))]);
}

function drawSplitting() {
  const members = multiplets.get(byId('multiplet').value), centre = centreOf(members);
  const byOrder = members.every(index => modes[index].m !== null);
  const points = members.map((index, k) => ({index, x: byOrder ? modes[index].m : k + 1,
                                             y: 1e3 * (modes[index].f - centre), error: 1e3 * modes[index].error}));
  const plot = chart(stage(byId('splitting')), 540, 340,
    {range: span(points.map(p => p.x), 0.1), title: byOrder ? 'order m' : 'singlet', whole: true},
    {range: span(points.flatMap(p => [p.y - p.error, p.y + p.error]), 0.1), title: 'frequency less the centre, µHz'});
  for (const p of points) {
    plot.curve([[p.x, p.y - p.error], [p.x, p.y + p.error]], '#7b8494');
    selectable(plot.dot(p.x, p.y, colourOf(modes[p.index]), 4.5), p.index);
  }
  byId('multiplet-facts').textContent = `centre ${centre.toFixed(6)} mHz, ` +
    `width ${(points.at(-1).y - points[0].y).toFixed(3)} µHz`;
}

function showSplitting() {
  open('splitting');
  for (const label of multiplets.keys()) add(byId('multiplet'), 'option', {value: label}, label);
  byId('multiplet').addEventListener('change', drawSplitting);
  drawSplitting();
}

function drawShape() {
  const index = +byId('mode').value, component = +byId('component').value, mode = modes[index];
  const [map, section] = pictures.modes[index], rows = run.profile ?? [];
  const fluidEnds = rows.filter((row, k) => k > 0 && (row[3] === 0) !== (rows[k - 1][3] === 0));
  const n = pictures.map_rows;
  drawMap(byId('map'), (latitude, longitude) =>
    interpolate(map, n, 2 * n, true, (0.5 - latitude / Math.PI) * n - 0.5, (1 + longitude / Math.PI) * n, component));
  drawSection(byId('section'), section, pictures.section_size, component, fluidEnds.map(row => row[0] / pictures.extent_km));
  byId('mode-facts').textContent = [
    mode.f > 0 && `period ${(1 / (0.06 * mode.f)).toFixed(2)} min`, mode.Q && `Q ${mode.Q}`,
    mode.error && `error ${(1e3 * mode.error).toPrecision(2)} µHz`,
    run.summary.command === 'radial' ? 'the singlet m = 0' : mode.label && `purity ${mode.purity.toFixed(3)}`,
  ].filter(Boolean).join(', ');
}

function showShapes() {
  open('shape');
  pictures.modes.forEach((_, index) => add(byId('mode'), 'option', {value: index}, nameOf(modes[index], index)));
  byId('mode').addEventListener('change', event => select(+event.target.value));
  byId('component').addEventListener('change', drawShape);
}

function showModel(rows) {
  const curves = [['density, g/cm³', '#4a5568'], ['vp, km/s', '#2b6cb0'], ['vs, km/s', '#dd6b20']];
  const plot = chart(open('model'), 540, 340, {range: [0, rows.at(-1)[0]], title: 'radius, km'},
                     {range: [0, span([0, ...rows.flatMap(row => row.slice(1))], 0.3)[1]], title: 'g/cm³ and km/s'});
  curves.forEach(([, colour], k) => plot.curve(rows.map(row => [row[0], row[k + 1]]), colour, 2));
  plot.legend(curves);
}

function showCost({seconds: {total, ...phases}, cells, degree, unknowns, ranks, peak_memory_mb: memory, version}) {
  const section = open('cost');
  add(section, 'p', {}, `${cells ? `${cells} cells of degree ${degree}, ${unknowns} unknowns. ` : ''}` +
    `${total.toFixed(1)} s on ${ranks} rank${ranks > 1 ? 's' : ''}, in ${memory.toFixed(0)} MB, by globemodes ${version}.`);
  const table = add(section, 'table');
  for (const [phase, time] of Object.entries(phases)) {
    const row = add(table, 'tr');
    add(row, 'td', {}, phase);
    add(row, 'td', {}, `${time.toFixed(2)} s`);
    add(add(row, 'td'), 'div', {class: 'bar', style: `width: ${100 * time / Math.max(total, 1e-3)}%`});
  }
}

function drawSeismogram() {
  const station = records.stations[+byId('station').value], channel = +byId('channel').value;
  const place = stage(byId('seismograms'));
  for (const [points, across, up] of [[station.traces[channel], 'time, h', 'acceleration, nm/s²'],
                                      [station.spectra[channel], 'frequency, mHz', 'tapered amplitude, nm/s']])
    chart(place, 1100, 220, {range: span(points.map(p => p[0]), 0), title: across},
          {range: span(points.map(p => p[1])), title: up}).curve(points, '#2b6cb0', 1);
}

function showSeismograms() {
  open('seismograms');
  byId('event').textContent = records.event && `Event: ${records.event}`;
  records.stations.forEach((station, k) => add(byId('station'), 'option', {value: k}, station.name));
  for (const id of ['station', 'channel']) byId(id).addEventListener('change', drawSeismogram);
  drawSeismogram();
}

if (run) {
  showHeader(run.summary);
  if (modes.length > 0) showSpectrum();
  if (multiplets.size > 0) showBranches();
  if (multiplets.size > 0 && run.summary.command !== 'radial') showSplitting();
  if (pictures) showShapes();
  if (functions) offer('functions', 'function', functions.map(functionName), drawFunction);
  if (kernels) offer('kernels', 'kernel', kernels.map(kernelName), drawKernel);
  if (tides) showTides();
  if (run.profile) showModel(run.profile);
  showCost(run.summary);
  if (modes.length > 0) select(Math.max(0, modes.findIndex(mode => mode.kind === 'seismic' && mode.l > 1)));
  if (pictures && !byId('mode-facts').textContent) select(0);
}
if (records) showSeismograms();
if (records?.compared.length) offer('records', 'record', records.compared.map(r => `${r.station}, ${r.component}`), drawRecord);
document.body.dataset.state = 'drawn';
