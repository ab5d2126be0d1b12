// Charts: the last minute from the stream, anything longer from the history.
import { complain, get } from "../api.js";
import { chart } from "../chart.js";
import { choices, el } from "../dom.js";
import { namesIn, ofType } from "../kinds.js";
import { recent } from "../live.js";
import { t } from "../words.js";

const LIVE_S = 60;
const DAY_S = 86400;
const SPANS = [
  [LIVE_S, t("Minute")],
  [3600, t("Hour")],
  [DAY_S, t("Day")],
  [7 * DAY_S, t("Week")],
  [30 * DAY_S, t("Month")],
  [365 * DAY_S, t("Year")],
];

function subjects(site) {
  const lines = (names, key, scale = 1) =>
    names.map((label) => ({ label, name: `${label}.${key}`, scale, read: (status) => status.assets[label]?.[key] }));
  const total = (label, name) => ({ label, name, scale: 1, read: (status) => status[name] });
  const reservoirs = ofType(site, "reservoir").map(([name]) => name);
  return [
    {
      title: t("Demand and renewables"),
      unit: "kW",
      lines: [total(t("Demand"), "demand_kw"), total(t("Renewables available"), "renewable_available_kw")],
    },
    {
      title: t("Stored"),
      unit: "%",
      range: [0, 100],
      lines: [...lines(namesIn(site, "battery"), "soc", 100), ...lines(reservoirs, "fill", 100)],
    },
    {
      title: t("Machines: giving above zero, taking below"),
      unit: "kW",
      lines: lines(namesIn(site, "source", "battery", "hydro", "lift"), "power_kw"),
    },
    { title: t("Consumers"), unit: "kW", lines: lines(ofType(site, "feeder").map(([name]) => name), "power_kw") },
  ].filter((subject) => subject.lines.length);
}

/** The named series that the history has; one it has never seen is left out. */
export async function recorded(names, fromS, toS, points) {
  const known = (await get("series/names")).names;
  const wanted = names.filter((name) => known.includes(name));
  if (!wanted.length) return { time_s: [], series: {} };
  return get("series", { names: wanted.join(","), from: Math.floor(fromS), to: Math.ceil(toS), points });
}

export function trends(site) {
  const all = subjects(site);
  const charts = all.map(({ lines, ...rest }) =>
    chart({ ...rest, timezone: site.timezone, lines: lines.map(({ label }) => ({ label })) }),
  );
  let spanS = LIVE_S;

  function show(timesS, valuesOf, toS) {
    const column = (line) => valuesOf(line).map((value) => (value == null ? null : value * line.scale));
    all.forEach(({ lines }, index) => charts[index].show(timesS, lines.map(column), toS - spanS, toS));
  }

  function update() {
    if (spanS !== LIVE_S) return;
    // A pause in the stream is drawn as a gap.
    const samples = recent.flatMap((sample, i) =>
      i && sample.timeS - recent[i - 1].timeS > 3 ? [{ timeS: sample.timeS - 1 }, sample] : [sample],
    );
    const valuesOf = (line) => samples.map(({ status }) => status && line.read(status));
    show(samples.map((sample) => sample.timeS), valuesOf, Date.now() / 1000);
  }

  async function refresh() {
    if (spanS === LIVE_S) return update();
    const [askedS, toS] = [spanS, Date.now() / 1000];
    const names = all.flatMap(({ lines }) => lines.map((line) => line.name));
    const past = await recorded(names, toS - spanS, toS, 400);
    if (askedS === spanS) show(past.time_s, (line) => past.series[line.name] ?? past.time_s.map(() => null), toS);
  }

  const spans = choices(SPANS, spanS, (chosenS) => {
    spanS = chosenS;
    refresh().catch(complain);
  });
  return {
    node: el("div", { class: "stack" }, spans, el("div", { class: "pair" }, charts.map((each) => each.node))),
    update,
    refresh,
    close: () => charts.forEach((each) => each.close()),
  };
}
