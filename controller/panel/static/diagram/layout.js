// Places a site's assets. Wide: water, sources, the main bus, loads, then the loads of further buses,
// from top to bottom. Narrow: the main bus runs down the left edge, with two columns beside it.
import { namesIn, ofType } from "../kinds.js";

/** Rivers stand beside what they feed: an intake usually fills the upper reservoir, a pump the lower. */
function waterInOrder(site) {
  const tapped = ofType(site, "intake").map(([, spec]) => spec.river);
  const uppers = ofType(site, "penstock").map(([, spec]) => spec.upper);
  const reservoirs = ofType(site, "reservoir").map(([name]) => name);
  return [...new Set([...tapped, ...uppers, ...reservoirs, ...namesIn(site, "water")])];
}

function groups(site) {
  const buses = namesIn(site, "bus");
  const loads = namesIn(site, "load");
  const loadsOn = (bus) => loads.filter((name) => site.assets[name].bus === bus);
  const main = loads.filter((name) => !buses.includes(site.assets[name].bus));
  // A further bus takes as many places as it has loads.
  const below = [...main, ...buses.flatMap((bus) => [bus, ...loadsOn(bus).slice(1).map(() => null)])];
  const further = [...main.map(() => null), ...buses.flatMap((bus) => (loadsOn(bus).length ? loadsOn(bus) : [null]))];
  return { water: waterInOrder(site), above: namesIn(site, "source", "battery", "hydro", "lift"), below, further };
}

function wide({ water, above, below, further }) {
  const columns = Math.max(water.length, above.length, below.length);
  const width = Math.max(1000, columns * 142);
  const w = Math.min(168, width / columns - 22);
  const h = 76;
  const boxes = new Map();
  const row = (names, y, step = width / names.length, left = 0) =>
    names.forEach((name, i) => name && boxes.set(name, { x: left + step * (i + 0.5), y, w, h }));
  const waterStep = Math.min(width / Math.max(above.length, water.length), 250);
  const aboveY = h / 2 + 4 + (water.length ? h + 56 : 0);
  const busY = aboveY + h / 2 + 40;
  const belowY = busY + 40 + h / 2;
  row(water, h / 2 + 4, waterStep, width - waterStep * water.length);
  row(above, aboveY);
  row(below, belowY);
  row(further, belowY + h + 40);
  const height = Math.max(...[...boxes.values()].map((box) => box.y)) + h / 2 + 4;
  return { width, height, boxes, bus: `M8 ${busY}H${width - 8}`, tap: (box) => ({ x: box.x, y: busY, w: 0, h: 0 }) };
}

function narrow({ water, above, below, further }) {
  const [w, h, step] = [140, 76, 96];
  const boxes = new Map();
  const column = (names, x, first) =>
    names.forEach((name, i) => name && boxes.set(name, { x, y: step * (first + i + 0.5), w, h }));
  const start = Math.max(above.length, water.length);
  column(above, 112, start - above.length);
  column(water, 300, start - water.length);
  column(below, 112, start);
  column(further, 300, start);
  const height = step * (start + below.length);
  return { width: 374, height, boxes, bus: `M5 8V${height - 8}`, tap: (box) => ({ x: 5, y: box.y, w: 0, h: 0 }) };
}

/** {width, height, boxes: name to centre and size, bus: its path, tap(box): where a box meets the bus}. */
export const layOut = (site, isNarrow) => (isNarrow ? narrow : wide)(groups(site));

/** A curve between the facing sides of two boxes, with its midpoint and heading. */
export function route(from, to, isNarrow, shift = 0) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const sideways = isNarrow ? dx !== 0 : dy === 0;
  const [ux, uy] = sideways ? [Math.sign(dx), 0] : [0, Math.sign(dy)];
  const edge = (box, way) => [
    box.x + (way * ux * box.w) / 2 + (sideways ? 0 : shift),
    box.y + (way * uy * box.h) / 2 + (sideways ? shift : 0),
  ];
  const [[x1, y1], [x2, y2]] = [edge(from, 1), edge(to, -1)];
  const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
  const bend = sideways ? `${x} ${y1} ${x} ${y2}` : `${x1} ${y} ${x2} ${y}`;
  const heading = sideways ? Math.atan2(2 * (y2 - y1), x2 - x1) : Math.atan2(y2 - y1, 2 * (x2 - x1));
  return { d: `M${x1} ${y1}C${bend} ${x2} ${y2}`, x, y, degrees: (heading * 180) / Math.PI };
}
