// The dispatcher's page.
import { LOW_BATTERY_PERCENT } from "../../../../hal/ports/battery.js";
import { type Content, html, type Markup } from "../../../simulator/report/draw/markup.js";
import type {
  Alert,
  DispatchRequest,
  DispatchState,
  DispatchUpdate,
  GroupView,
  UserView,
} from "../../crew/protocol.js";
import { Connection } from "../connection.js";
import { draw, find } from "../dom.js";
import { Loudspeaker } from "../loudspeaker.js";
import { explainLoss, say } from "./account.js";
import { Recordings } from "./recordings.js";
import { table } from "./table.js";
import { keepAwake } from "./wakeful.js";

const ALARM_EVERY_MS = 2000;
/** Each is answered with a state, of which five come in a second, and the server takes 20 frames. */
const LISTENS_A_STATE = 2;
/** Two tones in turn, a quarter of a second each. */
const ALARM_HZ = [960, 720, 960, 720];

export function startDispatch(): void {
  const page = find("#dispatch");
  const loudspeaker = new Loudspeaker();
  const recordings = new Recordings(find("#recordings"), loudspeaker);
  /** The server forgets these with the socket. */
  const wanted = new Set<string>();
  let state: DispatchState | undefined;

  const connection = new Connection<DispatchRequest, DispatchUpdate>(
    {
      update: (update) => update.type === "state" && show(update),
      sound: (samples) => loudspeaker.play(samples),
      lost(code) {
        page.inert = true;
        return explainLoss(code, (me) => me.user !== undefined && me.dispatcher);
      },
    },
    { path: "/dispatch", isWatched: true },
  );

  function show(fresh: DispatchState): void {
    const { alerts, groups, users, listeningTo } = fresh;
    const isNew = alerts.some(({ id }) => !state?.alerts.some((old) => old.id === id));
    const missing = groups.filter(({ name }) => wanted.has(name) && !listeningTo.includes(name));
    for (const { name: group } of missing.slice(0, LISTENS_A_STATE)) {
      connection.send({ do: "listen", group, on: true });
    }
    state = fresh;
    page.hidden = page.inert = false;
    say(undefined);
    loudspeaker.setRate(fresh.rateHz);
    document.title = alerts.length > 0 ? "EMERGENCY · Keyup" : "Keyup dispatch";
    draw(find("#alerts"), html`${alerts.map(drawAlert)}`);
    const groupRows = groups.map((it) => groupRow(it, listeningTo.includes(it.name)));
    draw(find("#groups"), table(["Group", "Talking", "Queue", ""], groupRows));
    const present = users.filter((it) => !it.isRadio).sort((a, b) => +b.isOn - +a.isOn);
    const heads = ["User", "Where", "Handset", "Firmware", "Battery", "Signal"];
    draw(find("#users"), table(heads, present.map(userRow)));
    if (fresh.hasRecordings) recordings.open();
    if (isNew) soundAlarm();
  }

  function soundAlarm(): void {
    find("#muted").hidden = loudspeaker.isAwake;
    if (!state?.alerts.length) return;
    const { rateHz } = state;
    const tone = (hz: number): Int16Array =>
      Int16Array.from(
        { length: rateHz / 4 },
        (_, at) => 20_000 * Math.sin((2 * Math.PI * hz * at) / rateHz),
      );
    loudspeaker.playAll(ALARM_HZ.map(tone));
  }

  page.addEventListener("click", ({ target }) => {
    const written = (target as HTMLElement).closest<HTMLElement>("[data-request]")?.dataset.request;
    if (written === undefined) return;
    const request: DispatchRequest = JSON.parse(written);
    if (request.do === "listen") wanted[request.on ? "add" : "delete"](request.group);
    connection.send(request);
  });
  addEventListener("click", () => find("#muted").toggleAttribute("hidden", true));
  setInterval(soundAlarm, ALARM_EVERY_MS);
  loudspeaker.wakeOnInput();
  keepAwake();
}

function order(request: DispatchRequest, label: string, isPressed?: boolean): Markup {
  const pressed = isPressed !== undefined && html`aria-pressed="${String(isPressed)}"`;
  return html`<button type="button" data-request="${JSON.stringify(request)}" ${pressed}>${label}</button>`;
}

function drawAlert({ id, user, call, callType, dateMs }: Alert): Markup {
  const what = callType === "emergency" ? "EMERGENCY" : "IMMINENT PERIL";
  return html`<p class="heading"><strong>${what}: ${user} in ${call}</strong>
    <span>${new Date(dateMs).toLocaleTimeString()}</span>${order({ do: "acknowledge", id }, "Acknowledge")}</p>`;
}

function groupRow(
  { name: group, isRecorded, talkers, queue }: GroupView,
  isHeard: boolean,
): Content[] {
  const talker = (user: string): Markup =>
    html`<span class="talker"><b>${user}</b> ${order({ do: "cutOff", group, user }, "Cut off")}</span>`;
  return [
    html`${group} ${isRecorded && html`<span class="tag">REC</span>`}`,
    talkers.length > 0 ? talkers.map(talker) : html`<small>nobody</small>`,
    queue.join(", "),
    order({ do: "listen", group, on: !isHeard }, "Listen", isHeard),
  ];
}

function userRow(user: UserView): Content[] {
  const { name, isOn, group, inCallWith, board, version, batteryPercent, signalDbm } = user;
  const where = inCallWith === undefined ? (group ?? "on") : `in a call with ${inCallWith}`;
  const isLow = batteryPercent !== undefined && batteryPercent <= LOW_BATTERY_PERCENT;
  return [
    html`<span class="lamp ${isOn && "on"}"></span>${name}`,
    isOn ? where : html`<small>off</small>`,
    board,
    version,
    batteryPercent !== undefined &&
      html`<span class="${isLow && "low"}">${batteryPercent} %</span>`,
    isOn && signalDbm !== undefined && `${signalDbm} dBm`,
  ];
}
