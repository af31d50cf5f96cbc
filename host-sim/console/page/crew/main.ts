import { find } from "../dom.js";
import { say, signedIn, signOut } from "./account.js";
import { startDispatch } from "./dispatch.js";
import { startHandset } from "./handset.js";

// A link that is opened where the page already is changes only the fragment.
addEventListener("hashchange", () => location.reload());

const me = await signedIn();
const isDispatch = location.pathname === "/dispatch";
const otherPage = find<HTMLAnchorElement>("#other-page");
find("#who").textContent = me.user;
find("#sign-out").hidden = false;
find("#sign-out").addEventListener("click", signOut);
otherPage.hidden = !me.dispatcher && !isDispatch;
document.body.classList.add(isDispatch ? "desk" : "phone");

if (isDispatch) {
  Object.assign(otherPage, { href: "/", textContent: "Handset" });
  if (me.dispatcher) startDispatch();
  else say("This page is for dispatchers.");
} else {
  // A browser allows sound, the microphone and a wakeful screen only after a tap.
  find("#start").hidden = false;
  find("#switch-on").addEventListener("click", () => {
    find("#start").hidden = true;
    startHandset();
  });
}
