// Present alarms with their advice, and the record of earlier ones.
import { complain, get, post } from "../api.js";
import { TONES } from "../attention.js";
import { button, choices, el, keyedList, setText, table } from "../dom.js";
import { asOperator } from "../session.js";
import { moment, t } from "../words.js";

const acknowledge = (id) => asOperator(() => post(`alarms/${encodeURIComponent(id)}/acknowledge`));

function alarmCard({ id }, timezone) {
  const [heading, advice, facts, effects] = [el("h2"), el("p"), el("p", { class: "quiet" }), el("p", { class: "quiet" })];
  const action = button(t("Acknowledge"), () => acknowledge(id), { class: "primary" });
  const node = el("article", { class: "card alarm" }, el("div", {}, heading, advice, effects, facts), action);
  function update(alarm) {
    node.dataset.alarm = heading.dataset.tone = alarm.severity;
    setText(heading, `${TONES[alarm.severity].word}: ${alarm.asset}. ${alarm.text}`);
    setText(advice, alarm.advice);
    const caused = alarm.suppresses.map((each) => `${each.asset}: ${each.text}`).join(" ");
    setText(effects, caused && t("It also caused: {0}", caused));
    const notes = [
      moment(alarm.raised_at, timezone),
      alarm.active ? t("Still present") : t("No longer present"),
      alarm.acknowledged && `✓ ${t("Acknowledged")}`,
      alarm.first_out && t("This came first"),
      alarm.count > 1 && t("{0} times", alarm.count),
    ];
    setText(facts, notes.filter(Boolean).join(" · "));
    action.hidden = alarm.acknowledged;
  }
  return { node, update };
}

export function alarms(site) {
  const heading = el("h1");
  const all = button(t("Acknowledge all"), () => acknowledge("all"), { hidden: true });
  const list = el("div", { class: "stack" });
  const showAlarms = keyedList(list, (alarm) => alarm.id, (alarm) => alarmCard(alarm, site.timezone));
  const past = table(t("Earlier"), [t("Time"), t("Where"), t("What"), t("Who")], t("Nothing is recorded yet."));
  let kinds = "alarm";

  async function refresh() {
    const { records } = await get("records", { kinds, limit: 100 });
    past.show(records.map((r) => [moment(r.time_s, site.timezone), r.asset, r.text, r.who ?? ""]));
  }

  const filter = choices([["alarm", t("Alarms")], ["command", t("Commands")], ["event", t("Events")]], kinds, (chosen) => {
    kinds = chosen;
    refresh().catch(complain);
  });
  past.node.firstChild.after(filter);
  return {
    node: el("div", { class: "stack" }, el("div", { class: "row spread" }, heading, all), list, past.node),
    update(status) {
      setText(heading, status.alarms.length ? t("Alarms") : `✓ ${t("No alarms")}`);
      // The button leaves alone the alarms that hide behind another, so they must not keep it on screen.
      all.hidden = status.alarms.every((alarm) => alarm.acknowledged);
      showAlarms(status.alarms);
    },
    refresh,
    refreshS: 5,
  };
}
