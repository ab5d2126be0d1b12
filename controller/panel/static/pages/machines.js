// Auto, manual, off and reset. Each is confirmed first, and manual and off expire.
import { notify, post } from "../api.js";
import { TONES, toneOf } from "../attention.js";
import { ask } from "../dialog.js";
import { button, el, field, keyedList, select, setText } from "../dom.js";
import { KINDS } from "../kinds.js";
import { asOperator } from "../session.js";
import { duration, kw, percent, t } from "../words.js";

const MODES = { auto: t("Auto"), manual: t("Manual"), off: t("Off") };
const DURATIONS_S = [60, 900, 3600, 4 * 3600, 12 * 3600, 24 * 3600];
const USUAL_DURATION_S = 900;

async function command(name, action, title, content, body) {
  const act = () => post(`assets/${encodeURIComponent(name)}/${action}`, body?.());
  if (await ask({ title, content, act })) notify(`✓ ${t("Done.")}`);
}

function changeMode(name, type, mode) {
  const title = t("Set {0} to {1}?", name, MODES[mode]);
  if (mode === "auto") {
    return command(name, "mode", title, el("p", {}, t("The controller decides again when it runs.")), () => ({ mode }));
  }
  const pumpsToo = type === "reversible";
  const shown = el("output", {}, percent(0.5));
  const oninput = () => setText(shown, percent(share.value / 100));
  const share = el("input", { type: "range", min: pumpsToo ? -100 : 0, max: 100, step: 5, value: 50, oninput });
  const expiry = select(DURATIONS_S.map((seconds) => [seconds, duration(seconds)]));
  expiry.value = USUAL_DURATION_S;
  const content = [
    mode === "manual" && field(pumpsToo ? t("Power (below zero pumps)") : t("Power"), share, shown),
    field(t("Back to Auto after"), expiry),
    el("p", { class: "quiet" }, t("The protections stay in force.")),
  ];
  const value = () => (mode === "manual" ? { value: share.value / 100 } : {});
  return command(name, "mode", title, content, () => ({ mode, ...value(), duration_s: Number(expiry.value) }));
}

function reset(name) {
  const warning = el("p", {}, t("Put the cause right first, and check that nobody is working on it. It may start at once."));
  return command(name, "reset", t("Reset {0}?", name), warning);
}

function machineCard({ name, type, modes = [] }) {
  const [state, reason, expiry] = [el("strong"), el("p", { class: "quiet reason" }), el("p", { "data-tone": "notice" })];
  const fuel = el("p", { class: "fuel" });
  const buttons = modes.map((mode) => button(MODES[mode], () => asOperator(() => changeMode(name, type, mode))));
  const node = el(
    "article",
    { class: "card machine", "data-asset": name },
    el("div", { class: "row spread" }, el("h2", {}, name, " ", el("small", {}, KINDS[type]?.label)), state),
    reason,
    fuel,
    el("div", { class: "row" }, buttons, button(t("Reset"), () => asOperator(() => reset(name)), { class: "apart" })),
    expiry,
  );
  function update(asset) {
    const facts = [TONES[asset.tone]?.word, asset.state_name, asset.power_kw != null && kw(Math.abs(asset.power_kw))];
    node.dataset.alarm = state.dataset.tone = asset.tone;
    setText(state, facts.filter(Boolean).join(" · "));
    setText(reason, asset.reason);
    fuel.hidden = asset.fuel_pu == null;
    setText(fuel, t("Fuel in the tank: {0}", percent(asset.fuel_pu)));
    modes.forEach((mode, index) => buttons[index].setAttribute("aria-pressed", mode === asset.mode));
    expiry.hidden = (asset.mode ?? "auto") === "auto";
    setText(expiry, t("Back to Auto in {0}", duration(asset.mode_left_s)));
  }
  return { node, update };
}

export function machines() {
  const [driven, others] = [el("div", { class: "pair" }), el("div", { class: "pair" })];
  const [showDriven, showOthers] = [driven, others].map((list) => keyedList(list, (a) => a.name, machineCard));
  return {
    node: el("div", { class: "stack" }, driven, el("h1", {}, t("Other equipment")), others),
    update(status) {
      const assets = Object.entries(status.assets).map(([name, a]) => ({ ...a, name, tone: toneOf(status, name) }));
      showDriven(assets.filter((asset) => asset.modes?.length));
      showOthers(assets.filter((asset) => !asset.modes?.length));
    },
  };
}
