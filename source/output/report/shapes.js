// A picture is a text with three characters for each point: up, north and east.
function pictureValue(text, point, component) {
  if (text[3 * point] === '!') return NaN;
  const part = c => (text.charCodeAt(3 * point + c) - 80) / 45;
  return component < 3 ? part(component) : Math.hypot(part(0), part(1), part(2));
}

// Bilinear interpolation among the points that lie in the planet. A map wraps round.
function interpolate(text, rows, columns, wraps, row, column, component) {
  let sum = 0, total = 0;
  for (const i of [Math.floor(row), Math.floor(row) + 1])
    for (const j of [Math.floor(column), Math.floor(column) + 1]) {
      const clamped = wraps ? (j + columns) % columns : Math.min(Math.max(j, 0), columns - 1);
      const value = pictureValue(text, Math.min(Math.max(i, 0), rows - 1) * columns + clamped, component);
      const weight = Number.isNaN(value) ? 0 : (1 - Math.abs(row - i)) * (1 - Math.abs(column - j));
      if (weight > 0) [sum, total] = [sum + weight * value, total + weight];
    }
  return total > 0.02 ? sum / total : NaN;
}

// Colours each pixel by a function of its place, with both coordinates from -1 to 1.
function paint(canvas, valueAt) {
  const {width, height} = canvas, context = canvas.getContext('2d');
  const image = context.createImageData(width, height);
  for (let i = 0; i < height; ++i)
    for (let j = 0; j < width; ++j) {
      const value = valueAt((2 * j + 1) / width - 1, 1 - (2 * i + 1) / height);
      if (Number.isNaN(value)) continue;
      const end = value > 0 ? [190, 30, 45] : [25, 85, 170], share = Math.min(Math.abs(value), 1);
      image.data.set([...end.map(c => 244 + share * (c - 244)), 255], 4 * (i * width + j));
    }
  context.putImageData(image, 0, 0);
  context.strokeStyle = 'rgba(30, 40, 60, 0.3)';
  return points => {
    context.beginPath();
    for (const [x, y] of points) context.lineTo((x + 1) * width / 2, (1 - y) * height / 2);
    context.stroke();
  };
}

const steps = (from, to, n) => Array.from({length: n + 1}, (_, k) => from + (to - from) * k / n);

// In Hammer's equal-area projection.
function drawMap(canvas, valueAt) {
  const stroke = paint(canvas, (x, y) => {
    if (x * x + y * y > 1) return NaN;
    const z = Math.sqrt(1 - (x * x + y * y) / 2);
    const longitude = 2 * Math.atan2(Math.SQRT2 * x * z, 2 * z * z - 1), latitude = Math.asin(Math.SQRT2 * y * z);
    return valueAt(latitude, longitude);
  });
  const project = (latitude, longitude) => {
    const d = Math.sqrt(1 + Math.cos(latitude) * Math.cos(longitude / 2));
    return [Math.cos(latitude) * Math.sin(longitude / 2) / d, Math.sin(latitude) / d];
  };
  for (const longitude of steps(-Math.PI, Math.PI, 12))
    stroke(steps(-Math.PI / 2, Math.PI / 2, 60).map(latitude => project(latitude, longitude)));
  for (const latitude of steps(-Math.PI / 3, Math.PI / 3, 4))
    stroke(steps(-Math.PI, Math.PI, 60).map(longitude => project(latitude, longitude)));
}

// `circles` are the radii of lines to draw, over that of the picture.
function drawSection(canvas, text, size, component, circles) {
  const stroke = paint(canvas, (x, y) => x * x + y * y > 1 ? NaN :
    interpolate(text, size, size, false, (1 - y) * size / 2 - 0.5, (1 + x) * size / 2 - 0.5, component));
  for (const r of circles) stroke(steps(0, 2 * Math.PI, 120).map(a => [r * Math.cos(a), r * Math.sin(a)]));
}

function strongestComponent(texts) {
  const power = c => texts.reduce((sum, text) => sum + steps(0, text.length / 3 - 1, text.length / 3 - 1)
    .reduce((part, point) => part + (pictureValue(text, Math.round(point), c) || 0) ** 2, 0), 0);
  const powers = [2 * power(0), power(1), power(2)];
  return powers.indexOf(Math.max(...powers));
}
