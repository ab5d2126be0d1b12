// The stream of statuses. It judges whether what is on screen can be trusted, and reconnects.
import { address } from "./api.js";

const STALE_S = 3;
const RETRY_S = 2;
const PATIENCE_S = 6; // a dead link may never report an error
const KEPT_S = 60;

const clockS = () => performance.now() / 1000;

/** The last minute, as {timeS, status}. */
export const recent = [];

/** `onLink` gets "connecting", "live", "stale" or "lost", and the age of the data in seconds. */
export function follow({ onStatus, onLink, onReturn, onRefused }) {
  let source, openedS, heardS = clockS(), freshS = null, broken = false, link = "connecting";

  function open() {
    source?.close();
    openedS = clockS();
    source = new EventSource(address("stream"));
    source.addEventListener("status", (event) => take(JSON.parse(event.data)));
    source.addEventListener("error", () => {
      if (source.readyState === EventSource.CLOSED) onRefused();
      source.close();
      broken = true;
      judge();
    });
  }

  function take(status) {
    if (link === "lost") onReturn();
    heardS = clockS();
    broken = false;
    freshS ??= heardS - STALE_S;
    if (status.assets) {
      freshS = heardS - status.age_s;
      const timeS = Date.now() / 1000;
      if (status.age_s < STALE_S) recent.push({ timeS, status });
      while (recent.length && recent[0].timeS < timeS - KEPT_S) recent.shift();
      onStatus(status);
    }
    judge();
  }

  function judge() {
    const ageS = freshS === null ? null : clockS() - freshS;
    if (broken || clockS() - heardS > STALE_S) link = "lost";
    else if (ageS !== null) link = ageS >= STALE_S ? "stale" : "live";
    onLink(link, ageS);
  }

  open();
  setInterval(() => {
    judge();
    const waitS = source.readyState === EventSource.CLOSED ? RETRY_S : PATIENCE_S;
    if (link === "lost" && clockS() - openedS > waitS) open();
  }, 500);
}
