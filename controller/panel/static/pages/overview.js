// The one screen: is the power safe, what is running, and why.
import { get } from "../api.js";
import { TONES, worstTone } from "../attention.js";
import { diagram } from "../diagram/diagram.js";
import { el, setText } from "../dom.js";
import { UNKNOWN, amount, hours, kw, t } from "../words.js";

const NARROW = matchMedia("(max-width: 700px)");

function tile(label) {
  const [value, note] = [el("strong", {}, UNKNOWN), el("small")];
  const show = (figure, remark = "") => {
    setText(value, figure);
    setText(note, remark);
  };
  return { node: el("div", { class: "card tile" }, el("span", {}, label), value, note), show };
}

function verdict({ alarms, observing }) {
  const tone = worstTone(alarms);
  const worst = alarms.find((alarm) => alarm.severity === tone);
  if (worst) return [tone, `${TONES[tone].word}: ${worst.asset}. ${worst.text}`];
  return observing ? ["notice", t("Observing only")] : ["", `✓ ${t("No alarms")}`];
}

export function overview(site) {
  const sentence = el("h1", { id: "sentence" }, t("Connecting…"));
  const alarm = el("a", { class: "verdict", href: "#alarms" });
  const holder = el("div", { class: "diagram" });
  const tiles = [t("Demand"), t("Balance"), t("Used today"), t("Supply left")].map(tile);
  const [demand, balance, today, left] = tiles;
  let drawing, latest;

  function draw() {
    drawing = diagram(site, NARROW.matches);
    holder.replaceChildren(drawing.node);
    if (latest) drawing.update(latest);
  }

  function update(status) {
    latest = status;
    const [tone, words] = verdict(status);
    const { demand_kw: demandKw, renewable_available_kw: availableKw } = status;
    const spareKw = demandKw == null || availableKw == null ? null : availableKw - demandKw;
    setText(sentence, status.reason);
    setText(alarm, words);
    alarm.dataset.tone = tone;
    demand.show(kw(demandKw), t("Renewables offer {0}", kw(availableKw)));
    const side = spareKw < 0 ? t("Renewables fall short") : t("Renewables cover the demand");
    balance.show(`${spareKw >= 0.05 ? "+" : ""}${kw(spareKw)}`, spareKw == null ? "" : side);
    left.show(hours(status.supply_left_h), t("With no wind, sun or fuel"));
    drawing.update(status);
  }

  draw();
  NARROW.addEventListener("change", draw);
  return {
    node: el(
      "div",
      { class: "overview" },
      el("div", { class: "headline" }, sentence, alarm),
      el("div", { class: "tiles" }, tiles.map((each) => each.node)),
      holder,
    ),
    update,
    async refresh() {
      const report = await get("report", { by: "day", count: 1 });
      today.show(amount(report.today_kwh, "kWh"), report.today_kwh == null ? t("Not known yet") : t("Since midnight"));
    },
    close: () => NARROW.removeEventListener("change", draw),
  };
}
