// What the planner expects, against what happened.
import { get } from "../api.js";
import { chart } from "../chart.js";
import { el } from "../dom.js";
import { duration, t } from "../words.js";
import { recorded } from "./trends.js";

const HOUR_S = 3600;
const SUBJECTS = [
  { title: t("Renewables available"), planned: "renewable", measured: "renewable_available_kw" },
  { title: t("Demand"), planned: "demand", measured: "demand_kw" },
];

/** For each hour, the newest forecast made before it began: a later one has already seen the answer. */
function expectations(plan) {
  const byHour = new Map();
  for (const { made_utc_s: madeS, outlook } of [...plan.earlier, plan]) {
    for (const row of outlook) if (row.utc_s >= madeS || !byHour.has(row.utc_s)) byHour.set(row.utc_s, row);
  }
  return [...byHour.values()].sort((a, b) => a.utc_s - b.utc_s);
}

export function plan(site) {
  const summary = el("p");
  const edge = { stroke: "#b4c3ce", width: 1, dash: [], points: { show: false } };
  const lines = [
    { label: t("What happened") },
    { label: t("Expected"), points: { show: false } },
    { label: t("High"), ...edge },
    { label: t("Low"), ...edge },
  ];
  const bands = () => [{ series: [3, 4], fill: "#3f709620" }];
  const charts = SUBJECTS.map(({ title }) => chart({ title, unit: "kW", lines, timezone: site.timezone, bands: bands() }));

  async function refresh() {
    const nowS = Date.now() / 1000;
    const fromS = nowS - 24 * HOUR_S;
    const names = SUBJECTS.map((subject) => subject.measured);
    const [latest, past] = await Promise.all([get("plan"), recorded(names, fromS, nowS, 96)]);
    const rows = expectations(latest);
    summary.textContent = rows.length
      ? t("Planned {0} ago. Eight times in ten, the outcome should lie in the shaded band.", duration(latest.age_s))
      : t("There is no plan at present. The fixed rules run the plant.");
    SUBJECTS.forEach(({ planned, measured }, index) => {
      const columns = ["kw", "high_kw", "low_kw"].map((end) => rows.map((row) => row[`${planned}_${end}`]));
      const tables = [
        [past.time_s, past.series[measured] ?? past.time_s.map(() => null)],
        [rows.map((row) => row.utc_s + HOUR_S / 2), ...columns],
      ];
      const [timesS, ...joined] = uPlot.join(tables);
      charts[index].show(timesS, joined, fromS, rows.length ? rows.at(-1).utc_s + HOUR_S : nowS);
    });
  }

  return {
    node: el("div", { class: "stack" }, summary, el("div", { class: "pair" }, charts.map((each) => each.node))),
    refresh,
    close: () => charts.forEach((each) => each.close()),
  };
}
