// What needs attention. Each tone has a colour, a sign and a word.
import { t } from "./words.js";

export const TONES = {
  critical: { sign: "◆", word: t("Critical") },
  warning: { sign: "▲", word: t("Warning") },
  notice: { sign: "●", word: t("Notice") },
};

export const worstTone = (alarms) => Object.keys(TONES).find((tone) => alarms.some((a) => a.severity === tone)) ?? "";

export const toneOf = (status, name) =>
  worstTone(status.alarms.flatMap((a) => [a, ...a.suppresses]).filter((a) => a.active && a.asset === name));
