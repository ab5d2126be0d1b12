// A titled uPlot chart that follows the width of its card. Lines differ by dash as well as shade.
import { el } from "./dom.js";
import { UNKNOWN, amount, moment, t } from "./words.js";

const STROKES = ["#1d262c", "#3f7096", "#7d8890", "#3d7d72", "#77639a"];
const DASHES = [[], [8, 4], [2, 3]];
const HEIGHT = 230;

function tickParts(stepS) {
  if (stepS >= 28 * 86400) return { month: "short", year: "numeric" };
  if (stepS >= 86400) return { day: "numeric", month: "short" };
  if (stepS >= 6 * 3600) return { weekday: "short", hour: "2-digit", minute: "2-digit" };
  return { timeStyle: stepS >= 60 ? "short" : "medium" };
}

/** `lines` are {label, ...uPlot's series options}. */
export function chart({ title, unit, lines, timezone, range, bands }) {
  const holder = el("div", { role: "group", "aria-label": title });
  const empty = el("p", { class: "quiet", hidden: true }, t("Nothing is recorded for this time yet."));
  const grid = { stroke: "#e6e9eb", width: 1 };
  let span = [0, 1];
  const series = lines.map((line, index) => ({
    stroke: STROKES[index % STROKES.length],
    dash: DASHES[index % DASHES.length],
    width: 2,
    value: (_, value) => amount(value, unit),
    ...line,
  }));
  const options = {
    width: 300,
    height: HEIGHT,
    tzDate: (utcS) => uPlot.tzDate(new Date(utcS * 1000), timezone),
    cursor: { drag: { x: false }, y: false },
    legend: { markers: { dash: (_, index) => (series[index - 1]?.dash.length ? "dashed" : "solid") } },
    scales: {
      x: { range: () => span },
      y: { range: range ?? ((_, low, high) => uPlot.rangeNum(Math.min(0, low), Math.max(1, high), 0.1, true)) },
    },
    axes: [
      {
        grid,
        space: 90,
        size: 32,
        values: (_, ticks, _axis, _space, stepS) => ticks.map((s) => moment(s, timezone, tickParts(stepS))),
      },
      { grid },
    ],
    series: [{ label: t("Time"), value: (_, s) => (s == null ? UNKNOWN : moment(s, timezone)) }, ...series],
    bands,
  };
  const plot = new uPlot(options, [[], ...lines.map(() => [])], holder);
  const watcher = new ResizeObserver(() =>
    requestAnimationFrame(() => plot.setSize({ width: holder.clientWidth || 300, height: HEIGHT })),
  );
  watcher.observe(holder);
  return {
    node: el("section", { class: "card" }, el("h2", {}, `${title} (${unit})`), empty, holder),
    show(timesS, columns, fromS, toS) {
      span = [fromS, toS];
      empty.hidden = columns.some((column) => column.some((value) => value != null));
      plot.setData([timesS, ...columns]);
    },
    close() {
      watcher.disconnect();
      plot.destroy();
    },
  };
}
