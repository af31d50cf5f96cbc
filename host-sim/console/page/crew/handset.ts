// The page as a handset: a button, a microphone and a loudspeaker for the firmware at the server.
import { html } from "../../../simulator/report/draw/markup.js";
import type {
  HandsetRequest,
  HandsetSetup,
  HandsetState,
  HandsetUpdate,
} from "../../crew/protocol.js";
import { Connection } from "../connection.js";
import { draw, find, setPressed } from "../dom.js";
import { Loudspeaker } from "../loudspeaker.js";
import { Microphone } from "../microphone.js";
import { Ptt } from "../ptt.js";
import { drawHandsetScreen } from "../screen.js";
import { explainLoss, say } from "./account.js";
import { Replay } from "./replay.js";
import { UrgentButton } from "./urgent.js";
import { keepAwake } from "./wakeful.js";

export function startHandset(): void {
  const page = find("#handset");
  const group = find<HTMLSelectElement>("#group");
  const call = find<HTMLSelectElement>("#call");
  const button = find("#ptt");
  let setup: HandsetSetup | undefined;
  let state: HandsetState | undefined;
  let isPressed = false;
  let microphoneProblem: string | undefined;

  const loudspeaker = new Loudspeaker();
  const replay = new Replay(find("#replay"), loudspeaker);
  const connection = new Connection<HandsetRequest, HandsetUpdate>(
    {
      update: (update) => (update.type === "setup" ? setUp(update) : show(update)),
      sound(samples) {
        loudspeaker.play(samples);
        replay.hear(samples);
      },
      lost(code) {
        ptt.letGo();
        page.inert = true;
        const comesBack = explainLoss(code, (me) => me.user !== undefined);
        if (!comesBack) microphone.want(false);
        return comesBack;
      },
    },
    { path: "/handset", isWatched: true },
  );
  // The microphone stays open, so that no first word waits for it. Its sound leaves only when it is wanted.
  const microphone = new Microphone(
    (frame) => {
      if (isPressed || (state?.isMicrophoneOpen && !document.hidden)) connection.sendSound(frame);
    },
    (problem) => {
      microphoneProblem = problem.replace("choose it again", "load the page again");
      say(microphoneProblem);
    },
  );
  const ptt = new Ptt({
    button,
    screen: null,
    lock: find("#lock"),
    digit: undefined,
    signal: new AbortController().signal,
    usesMicrophone: () => true,
    onChange(down) {
      isPressed = down;
      setPressed(button, down);
      connection.send({ do: down ? "press" : "release" });
    },
  });
  const urgent = [...page.querySelectorAll<HTMLElement>(".urgent")].map(
    (it) => new UrgentButton(it, (callType) => connection.send({ do: "callType", callType })),
  );

  function setUp(fresh: HandsetSetup): void {
    const options = (names: readonly string[]) =>
      names.map((it) => html`<option value="${it}">${it}</option>`);
    setup = fresh;
    // The list of groups is drawn afresh, so the next state has to choose in it again.
    state = undefined;
    loudspeaker.setRate(fresh.rateHz);
    microphone.setRate(fresh.rateHz);
    microphone.want(true);
    draw(group, html`${options(fresh.groups)}`);
    draw(call, html`<option value="">Call someone…</option>${options(fresh.contacts)}`);
    group.hidden = fresh.groups.length === 0;
    page.inert = false;
    say(microphoneProblem);
  }

  function show(fresh: HandsetState): void {
    const { screen } = fresh;
    const isPrivate = screen.badges.includes("PRIVATE") || screen.badges.includes("MONITOR");
    if (screen.shows === "talking" && state?.screen.shows !== "talking") navigator.vibrate?.(30);
    if (!isPrivate && screen.title !== state?.screen.title) group.value = screen.title;
    state = fresh;
    page.hidden = false;
    draw(find("#screen"), drawHandsetScreen(screen));
    call.hidden = isPrivate || setup?.contacts.length === 0;
    find("#hang-up").hidden = !isPrivate;
    replay.follow(screen);
    for (const it of urgent) it.show(screen, setup?.mayDeclare ?? []);
  }

  group.addEventListener("change", () => connection.send({ do: "select", group: group.value }));
  call.addEventListener("change", () => {
    connection.send({ do: "call", user: call.value });
    call.value = "";
  });
  find("#hang-up").addEventListener("click", () => connection.send({ do: "hangUp" }));
  loudspeaker.wake();
  loudspeaker.wakeOnInput();
  keepAwake();
}
