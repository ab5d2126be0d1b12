// Who is at the panel.
import { complain, get, notify, post } from "./api.js";
import { ask } from "./dialog.js";
import { button, el, field } from "./dom.js";
import { t } from "./words.js";

let session = {};

export const sessionButton = button(t("Log in"), () => (session.name ? logOut() : logIn()).catch(complain));

export async function refreshSession() {
  session = await get("session");
  sessionButton.textContent = session.name ? t("Log out") : t("Log in");
  sessionButton.title = session.name ?? "";
  return session;
}

/** The demo's address carries a token, which must not stay in the address bar. */
export async function useTokenInAddress() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token) return;
  history.replaceState(null, "", location.pathname);
  await post("login", { token }).catch(complain);
}

export async function logIn() {
  const name = el("input", { autocomplete: "username", autocapitalize: "none", required: true });
  const password = el("input", { type: "password", autocomplete: "current-password", required: true });
  await ask({
    title: t("Log in"),
    content: [field(t("Name"), name), field(t("Password"), password)],
    confirm: t("Log in"),
    act: () => post("login", { name: name.value, password: password.value }),
  });
  await refreshSession();
}

async function logOut() {
  await post("logout");
  location.reload();
}

/** Runs `act` for an operator, asking anyone else to log in first. The server checks again. */
export async function asOperator(act) {
  try {
    if ((await refreshSession()).role !== "operator") await logIn();
    if (session.role === "operator") await act();
    else notify(t("Only an operator can change anything."), true);
  } catch (error) {
    complain(error);
  }
}
