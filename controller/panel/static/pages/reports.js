// Energy, fuel, water and maintenance, and the downloads.
import { address, complain, download, get, notify, post } from "../api.js";
import { button, choices, el, field, select, table } from "../dom.js";
import { namesIn, ofType } from "../kinds.js";
import { asOperator } from "../session.js";
import { amount, t } from "../words.js";

const DAY_S = 86400;
const COUNTS = { day: 31, month: 12 };
// How far back, and what one row covers.
const EXPORTS = [
  [DAY_S, "quarter", t("Day")],
  [7 * DAY_S, "quarter", t("Week")],
  [30 * DAY_S, "hour", t("Month")],
  [365 * DAY_S, "hour", t("Year")],
];

function energyColumns(site) {
  const column = (name, key, heading) => [heading, (row) => row.assets[name]?.[key]];
  const isOneOf = (name, ...types) => types.includes(site.assets[name].type);
  return [
    [t("Demand"), (row) => row.demand_kwh],
    ...namesIn(site, "source").map((name) => column(name, "given_kwh", name)),
    ...namesIn(site, "battery", "hydro", "lift").flatMap((name) => [
      !isOneOf(name, "pump", "lift-pump") && column(name, "given_kwh", t("{0} gave", name)),
      !isOneOf(name, "turbine") && column(name, "taken_kwh", t("{0} took", name)),
    ]),
  ].filter(Boolean);
}

function periodTable(title, columns) {
  const { node, show } = table(title, [t("Period"), ...columns.map(([heading]) => heading)], t("Nothing is recorded yet."));
  return { node, show: (rows) => show(rows.map((row) => [row.period, ...columns.map(([, read]) => amount(read(row)))])) };
}

function historyDownload() {
  const span = select(EXPORTS.map(([, , label], index) => [index, label]));
  const action = button(t("Download CSV"), save);
  async function save() {
    const [backS, step] = EXPORTS[span.value];
    const to = Math.ceil(Date.now() / 1000);
    action.disabled = true;
    await download("history.csv", { from: to - backS, to, step }).catch(complain);
    action.disabled = false;
  }
  const controls = el("div", { class: "row" }, field(t("Period"), span), action);
  return el("section", { class: "card" }, el("h2", {}, t("History")), controls);
}

function maintenanceRow([name, asset]) {
  const dueH = asset.service_due_h;
  const due = dueH != null && dueH <= 0 ? { text: t("Due now"), tone: "warning" } : amount(dueH, "h", 0);
  return [name, amount(asset.run_h, "h"), amount(asset.starts, "", 0), due];
}

export function reports(site) {
  const has = (type) => ofType(site, type).length > 0;
  const tables = [
    periodTable(t("Energy (kWh)"), energyColumns(site)),
    has("generator") && periodTable(t("Fuel"), [[t("Litres"), (row) => row.fuel_l], ["CO₂ (kg)", (row) => row.co2_kg]]),
    has("river") && periodTable(t("Water"), [[t("Taken from the river (m³)"), (row) => row.water_taken_m3]]),
  ].filter(Boolean);
  const maintenance = table(t("Maintenance"), [t("Name"), t("Has run"), t("Starts"), t("Service in")], t("None."));
  const recordings = table(t("Recordings"), [t("Name"), t("Size")], t("Nothing is recorded yet."));
  let by = "day";

  async function showPeriods() {
    const { rows } = await get("report", { by, count: COUNTS[by] });
    for (const each of tables) each.show(rows);
  }

  async function showRecordings() {
    const link = (name) => el("a", { href: address(`recordings/${encodeURIComponent(name)}`), download: name }, name);
    const listed = (await get("recordings")).recordings;
    recordings.show(listed.map(({ name, bytes }) => [link(name), amount(bytes / 1000, "kB", 0)]));
  }

  async function record() {
    await post("recordings");
    notify(`✓ ${t("Done.")}`);
    await showRecordings();
  }

  recordings.node.append(button(t("Save a recording now"), () => asOperator(record)));
  const periods = choices([["day", t("By day")], ["month", t("By month")]], by, (chosen) => {
    by = chosen;
    showPeriods().catch(complain);
  });
  const [energy, ...rest] = tables.map((each) => each.node);
  const cards = el("div", { class: "pair" }, rest, maintenance.node, historyDownload(), recordings.node);
  return {
    node: el("div", { class: "stack" }, periods, energy, cards),
    update({ assets }) {
      const wearing = Object.entries(assets).filter(([, asset]) => "run_h" in asset && asset.type !== "feeder");
      maintenance.show(wearing.map(maintenanceRow));
    },
    refresh: () => Promise.all([showPeriods(), showRecordings()]),
    refreshS: 300, // as often as the history is written
  };
}
