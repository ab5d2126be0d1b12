// The live diagram. It is drawn once; a status only changes texts and attributes.
import { TONES, toneOf } from "../attention.js";
import { setText, svg } from "../dom.js";
import { KINDS } from "../kinds.js";
import { UNKNOWN, amount, kw, percent, t } from "../words.js";
import { layOut, route } from "./layout.js";
import { linksOf } from "./links.js";

const STILL_KW = 0.05;

/** Shortens a text to its room; the whole of it stays in the card's title. */
function fit(node, text, room) {
  if (node.dataset.whole === text) return;
  node.dataset.whole = node.textContent = text;
  for (let n = text.length - 1; n > 1 && node.getComputedTextLength() > room; n--) {
    node.textContent = `${text.slice(0, n)}…`;
  }
}

function figures(asset, voltage) {
  const level = "soc" in asset ? asset.soc : asset.fill;
  const shown = [];
  if ("power_kw" in asset) shown.push(asset.power_kw == null ? UNKNOWN : kw(Math.abs(asset.power_kw)));
  if ("left_m3_s" in asset) shown.push(amount(asset.left_m3_s, "m³/s", 2));
  if (level !== undefined) shown.push(percent(level));
  if (voltage && !shown.length) shown.push(amount(voltage.quality === "good" ? voltage.value : null, "V", 0));
  return { level, first: shown[0] ?? "", second: shown[1] ?? "" };
}

function card(name, spec, { x, y, w, h }) {
  const title = svg("title");
  const label = svg("text", { class: "name", x: 32, y: 21 });
  const first = svg("text", { class: "figure", x: 8, y: 45 });
  const second = svg("text", { class: "second", x: w - 6, y: 45 });
  const state = svg("text", { class: "state", x: 8, y: 64 });
  const valve = svg("text", { class: "valve", x: -8, y: -5 });
  const bar = svg("rect", { class: "level", x: 4, y: h - 8, height: 5, rx: 2, width: 0 });
  const node = svg(
    "g",
    { class: w < 145 ? "asset tight" : "asset", "data-asset": name, transform: `translate(${x - w / 2} ${y - h / 2})` },
    title,
    svg("rect", { class: "box", width: w, height: h, rx: 8 }),
    svg("path", { class: "icon", d: KINDS[spec.type].icon, transform: "translate(7 6) scale(.83)" }),
    [bar, label, first, second, state, valve],
  );
  function update(status) {
    const asset = status.assets[name];
    const tone = toneOf(status, name);
    const shown = figures(asset, status.signals[`${name}.voltage_v`]);
    const byHand = asset.mode && asset.mode !== "auto";
    const mode = byHand ? `${asset.mode === "off" ? t("Off") : t("Manual")} · ` : "";
    node.dataset.alarm = tone || (byHand ? "notice" : "");
    node.dataset.state = asset.state;
    node.classList.toggle("resting", shown.level === undefined && Math.abs(asset.power_kw ?? 1) < STILL_KW);
    setText(title, `${name} (${KINDS[spec.type].label}). ${asset.reason}`);
    fit(label, name, w - 36);
    setText(first, shown.first);
    setText(second, shown.second);
    setText(valve, "valve_pu" in asset ? t("Valve {0}", percent(asset.valve_pu)) : "");
    fit(state, `${tone ? `${TONES[tone].sign} ` : ""}${mode}${asset.state_name}`, w - 12);
    bar.setAttribute("width", (w - 8) * Math.min(1, Math.max(0, shown.level ?? 0)));
  }
  return { node, update };
}

function line(link, layout, isNarrow) {
  const [from, to] = [layout.boxes.get(link.from), layout.boxes.get(link.to)];
  const { d, x, y, degrees } = route(from ?? layout.tap(to), to ?? layout.tap(from), isNarrow, link.shift);
  const title = svg("title");
  const arrow = svg("path", { class: "arrow", d: "M-6-7L7 0-6 7z" });
  const opening = svg("path", { class: "opening", d: "M-7-7h14v14h-14zM-4 4l8-8" });
  const sign = svg("text", { class: "sign", x: 10, y: -6 });
  const node = svg(
    "g",
    { class: link.water ? "link pipe" : "link" },
    title,
    svg("path", { class: "run", d }),
    svg("g", { transform: `translate(${x} ${y})` }, arrow, link.open && opening, sign),
  );
  function update(status) {
    const flow = link.flow(status.assets);
    node.classList.toggle("flowing", Math.abs(flow) >= STILL_KW);
    node.classList.toggle("open", link.open?.(status.assets) ?? false);
    arrow.setAttribute("transform", `rotate(${degrees + (flow < 0 ? 180 : 0)})`);
    if (!link.asset) return;
    const tone = (node.dataset.alarm = toneOf(status, link.asset));
    setText(title, `${link.asset}: ${status.assets[link.asset].state_name}`);
    setText(sign, tone ? `${TONES[tone].sign} ${link.asset}` : "");
  }
  return { node, update };
}

export function diagram(site, isNarrow) {
  const layout = layOut(site, isNarrow);
  const parts = [
    ...linksOf(site).map((link) => line(link, layout, isNarrow)),
    ...[...layout.boxes].map(([name, box]) => card(name, site.assets[name], box)),
  ];
  const node = svg(
    "svg",
    { viewBox: `0 0 ${layout.width} ${layout.height}`, role: "group", "aria-label": t("Diagram of the plant") },
    parts.map((part) => part.node),
    svg("path", { class: "bus", d: layout.bus }),
  );
  // Until the page has reloaded, a status may belong to a changed site file.
  const matches = (status) => Object.keys(site.assets).every((name) => name in status.assets);
  return { node, update: (status) => matches(status) && parts.forEach((part) => part.update(status)) };
}
