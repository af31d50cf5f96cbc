import type { Choices, FromPage, ToPage } from "../../flashing/protocol.js";
import { find } from "../dom.js";
import { LentPort, type SerialPort } from "./port.js";

const { serial } = navigator as { serial?: { requestPort(): Promise<SerialPort> } };
const fields = find<HTMLFieldSetElement>("fieldset");
const user = find<HTMLSelectElement>("#user");
const board = find<HTMLSelectElement>("#board");
const settingsOnly = find<HTMLInputElement>("#settings-only");
const progress = find<HTMLProgressElement>("progress");
const lines = find("#lines");

let users: Choices["users"] = [];
const flashed = new Set<string>();
let port: LentPort | undefined;

// The token leaves the address bar, and lasts as long as this tab.
if (location.hash) sessionStorage.setItem("token", location.hash.slice(1));
history.replaceState(null, "", location.pathname);
addEventListener("hashchange", () => location.reload());

const socket = new WebSocket(`ws://${location.host}/`);
socket.binaryType = "arraybuffer";
socket.onopen = () => send({ type: "token", token: sessionStorage.getItem("token") ?? "" });
socket.onmessage = ({ data }) => {
  if (typeof data === "string") take(JSON.parse(data));
  else port?.write(new Uint8Array(data));
};
socket.onclose = ({ reason }) => {
  finish();
  fields.disabled = true;
  warn(reason || "keyup flash has stopped. Start it again for a new link.");
};

user.onchange = followUser;
find("form").onsubmit = async (event) => {
  event.preventDefault();
  // The user may close the browser's list without choosing.
  const chosen = await serial?.requestPort().catch(() => undefined);
  if (!chosen) return;
  port = new LentPort(chosen, {
    bytes: (bytes) => socket.send(bytes),
    unplugged: () => send({ type: "unplugged" }),
  });
  warn("");
  lines.replaceChildren();
  fields.disabled = true;
  progress.hidden = false;
  progress.removeAttribute("value");
  const order = { user: user.value, board: board.value, settingsOnly: settingsOnly.checked };
  send({ type: "flash", ...order, ...chosen.getInfo() });
};

function send(message: FromPage): void {
  socket.send(JSON.stringify(message));
}

function take(message: ToPage): void {
  switch (message.type) {
    case "choices":
      offer(message);
      break;
    case "port":
      port?.call(message).then(
        () => send({ type: "done" }),
        (error: Error) => send({ type: "done", error: error.message }),
      );
      break;
    case "say":
      say(message.line);
      break;
    case "progress":
      progress.value = message.share;
      break;
    case "flashed":
      finish();
      moveOn(message.user);
      break;
    case "failed":
      finish();
      warn(message.reason);
      break;
  }
}

function offer(choices: Choices): void {
  users = choices.users;
  find("#subtitle").textContent = choices.title;
  for (const { name } of users) user.add(new Option(name, name, false, name === choices.user));
  for (const { name, title } of choices.boards) board.add(new Option(title, name));
  settingsOnly.checked = choices.settingsOnly;
  followUser();
  if (serial) fields.disabled = false;
  else warn("This browser has no Web Serial. Use Chrome or Edge, or keyup flash without --web.");
}

/** The fleet file may say which board a user has. */
function followUser(): void {
  const named = users[user.selectedIndex]?.board;
  if ([...board.options].some(({ value }) => value === named)) board.value = named as string;
}

function moveOn(done: string): void {
  flashed.add(done);
  const at = user.selectedIndex;
  (user.options[at] as HTMLOptionElement).text = `${done} (flashed)`;
  const next = [...users.slice(at), ...users].find(({ name }) => !flashed.has(name));
  say(`The handset of ${done} is ready. If it does not start by itself, press its reset button.`);
  say(next ? `Unplug it, and plug in the one for ${next.name}.` : "That was the last handset.");
  if (next) user.value = next.name;
  followUser();
}

function finish(): void {
  port?.call({ do: "close" }).catch(() => {});
  port = undefined;
  progress.hidden = true;
  fields.disabled = false;
}

function say(line: string): void {
  lines.appendChild(document.createElement("p")).textContent = line;
}

function warn(text: string): void {
  const alert = find("#alert");
  alert.textContent = text;
  alert.hidden = text === "";
}
