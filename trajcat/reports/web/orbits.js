// A transfer and both bodies' orbits from above the ecliptic, as charts/orbits.py draws them. Lengths are in au.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const norm = (a) => Math.hypot(...a);
const scaled = (a, factor) => a.map((value) => value * factor);
const radians = (degrees) => (degrees * Math.PI) / 180;

/** Position and velocity on a day, by Hermite's cubic between two stored states. */
function stateOn([days, ...rows], day) {
  const k = placeBelow(days, day), h = days[k + 1] - days[k], s = (day - days[k]) / h;
  const cubics = [0, 1, 2].map((axis) => {
    const start = rows[axis][k], rise = rows[axis][k + 1] - start, v0 = h * rows[axis + 3][k], v1 = h * rows[axis + 3][k + 1];
    return [start, v0, 3 * rise - 2 * v0 - v1, v0 + v1 - 2 * rise];
  });
  return [cubics.map(([a, b, c, d]) => a + s * (b + s * (c + s * d))), cubics.map(([, b, c, d]) => (b + s * (2 * c + 3 * s * d)) / h)];
}

function inPlane(start, normal, sweep, distanceAt) {
  const [outward, onward] = [start, cross(normal, start)].map((vector) => scaled(vector, 1 / norm(vector)));
  const count = Math.ceil(60 * sweep), angles = Array.from({ length: count + 1 }, (_, k) => (sweep * k) / count);
  const along = (axis) => angles.map((angle) => distanceAt(angle) * (outward[axis] * Math.cos(angle) + onward[axis] * Math.sin(angle)));
  return { x: along(0), y: along(1) };
}

function osculatingOrbit([position, velocity], reach) {
  const momentum = cross(position, velocity), radius = norm(position), semiLatus = dot(momentum, momentum) / DATA.gm;
  const eCos = semiLatus / radius - 1, eSin = (Math.sqrt(semiLatus / DATA.gm) * dot(position, velocity)) / radius;
  return inPlane(position, momentum, 2 * Math.PI, (angle) => {
    const divisor = 1 + eCos * Math.cos(angle) - eSin * Math.sin(angle);
    return divisor * reach > semiLatus ? semiLatus / divisor : NaN;
  });
}

function transferPath(row, start, end) {
  // The row's angle is rounded, which beside the ridge could put it on the wrong side; its type cannot be.
  const normal = scaled(cross(start, end), row.transfer_type % 2 ? 1 : -1), perihelion = row.perihelion_au;
  const first = radians(row.launch_true_anomaly_deg), sweep = radians(row.transfer_angle_deg);
  // Either end gives the eccentricity, but not one that is at perihelion.
  const ends = [[norm(start), first], [norm(end), first + sweep]].map(([r, anomaly]) => [r - perihelion, perihelion - r * Math.cos(anomaly)]);
  const [rise, divisor] = Math.abs(ends[0][1]) > Math.abs(ends[1][1]) ? ends[0] : ends[1], e = rise / divisor;
  return inPlane(start, normal, sweep, (angle) => (perihelion * (1 + e)) / (1 + e * Math.cos(first + angle)));
}

function orbitChart(bodies, row, node) {
  const start = stateOn(bodies.origin.path, row.launch_date), end = stateOn(bodies.target.path, row.arrival_date);
  const path = transferPath(row, start[0], end[0]), { colour } = DATA.types[row.transfer_type];
  const farthest = (lines) => Math.max(...lines.flatMap(({ x, y }) => [...x, ...y]).filter(Number.isFinite).map(Math.abs));
  const [from, to] = [start, end].map((state) => osculatingOrbit(state, 4 * row.max_sun_distance_au));
  const lines = [
    { ...from, colour: MUTED, width: 0.9, dash: "solid", name: `Orbit of ${bodies.origin.name}` },
    { ...to, colour: MUTED, width: 0.9, dash: "dash", name: `Orbit of ${bodies.target.name}` },
    { ...path, colour, width: 2.2, dash: "solid", name: "Transfer" },
  ];
  const mark = ([[x, y]], colour, name, day) => ({ x, y, colour, shape: "circle", label: `${name}\n${moment(day).slice(0, 10)}` });
  const sun = { x: 0, y: 0, colour: "#E69F00", shape: "star", look: "star", name: "Sun" };
  const marks = [mark(start, INK, bodies.origin.name, row.launch_date), mark(end, colour, bodies.target.name, row.arrival_date), sun];
  const { width, height } = new View(node, { y: {}, title: "" }), perPixel = (1.25 * farthest(lines)) / Math.min(width, height);
  const axis = (name, pixels) => ({ title: `Ecliptic ${name}, J2000 (au)`, low: -pixels * perPixel, high: pixels * perPixel });
  const keys = [...lines.map((line) => ({ ...line, look: line.dash })), sun];
  return { x: axis("x", width), y: axis("y", height), lines, marks, keys, title: "" };
}
