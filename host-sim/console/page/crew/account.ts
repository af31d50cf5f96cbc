// Signing in and out, and telling the user what is wrong.
import { CLOSED, type Me, type SignIn } from "../../crew/protocol.js";
import { find } from "../dom.js";

const RETRY_MS = 2000;
export const NO_LINK = "The server cannot be reached. Trying again…";

export function say(problem: string | undefined): void {
  find("#problem").hidden = problem === undefined;
  find("#problem").textContent = problem ?? "";
}

/** Settles once the user has signed in: earlier, by the link that opened the page, or by the form. */
export async function signedIn(): Promise<Extract<Me, { user: string }>> {
  const link = location.hash.slice(1);
  // It must not stay in the address bar, to be shared or bookmarked.
  history.replaceState(null, "", location.pathname);
  if (link) await signIn({ link });
  for (;;) {
    const me = await whoAmI();
    if (me?.user !== undefined) return me;
    if (me) await signIn(await typed(me.asksPassword));
    else {
      say(NO_LINK);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      say(undefined);
    }
  }
}

export async function signOut(): Promise<void> {
  await fetch("/sign-out", { method: "POST" });
  location.reload();
}

/** Tells the user why a socket has closed. False if it is not to open again. */
export function explainLoss(code: number, isStillWelcome: (me: Me) => boolean): boolean {
  if (code === CLOSED.openedElsewhere) {
    say("This has been opened somewhere else. Load the page again to use it here.");
    return false;
  }
  say(NO_LINK);
  // A browser does not say why a socket was refused.
  void whoAmI().then((me) => me && !isStillWelcome(me) && location.reload());
  return true;
}

function whoAmI(): Promise<Me | undefined> {
  return fetch("/me")
    .then((response) => response.json())
    .catch(() => undefined);
}

async function signIn(claim: SignIn): Promise<void> {
  const body = JSON.stringify(claim);
  const response = await fetch("/sign-in", { method: "POST", body }).catch(() => undefined);
  find("#sign-in").hidden ||= response?.ok === true;
  say(response?.ok ? undefined : ((await response?.text()) ?? "The server cannot be reached."));
}

function typed(asksPassword: boolean): Promise<SignIn> {
  const form = find<HTMLFormElement>("#sign-in");
  const field = (name: string): HTMLInputElement => find(`[name=${name}]`, form);
  form.hidden = false;
  (field("password").parentElement as HTMLElement).hidden = !asksPassword;
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      resolve({ user: field("user").value, password: field("password").value });
    };
  });
}
