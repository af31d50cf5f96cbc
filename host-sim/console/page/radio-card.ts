import type { KeyName } from "../../../hal/ports/buttons.js";
import { type BoardModel, modelOf } from "../../fleet/board-models.js";
import { type GestureName, gestureNamesOf } from "../../simulator/board/gestures.js";
import { html, type Markup } from "../../simulator/report/draw/markup.js";
import {
  MICROPHONE,
  type RadioState,
  type Request,
  type Setup,
  type UserSetup,
} from "../protocol.js";
import { pageClock } from "./clock.js";
import { draw, find, setPressed } from "./dom.js";
import { drawFront, Front } from "./front.js";
import { holdable } from "./key.js";
import { Ptt } from "./ptt.js";

export interface CardOptions {
  readonly user: UserSetup;
  readonly setup: Setup;
  readonly digit: string | undefined;
  readonly signal: AbortSignal;
  send(request: Request): void;
  onListen(): void;
  onVoice(): void;
}

/** One radio, and the controls for what is around it. */
export class RadioCard {
  readonly element = document.createElement("article");
  readonly name: string;
  readonly ptt: Ptt;
  readonly #options: CardOptions;
  readonly #voice: HTMLSelectElement;
  readonly #front: Front;
  #last: RadioState | undefined;

  constructor(options: CardOptions) {
    const { digit, signal, send } = options;
    const { element } = this;
    const user = options.user.name;
    this.name = user;
    this.#options = options;
    element.className = `radio ${options.user.kind}`;
    element.setAttribute("aria-label", user);
    draw(element, drawCard(options));
    this.#front = new Front(element, options.user, pageClock(signal), options.setup.spelling);
    this.#voice = find(".voice", element);
    this.#voice.value = options.user.voice;
    this.#voice.addEventListener("change", () => this.setVoice(this.#voice.value));
    this.ptt = new Ptt({
      ...{ button: find(".ptt", element), lock: find(".lock", element), digit, signal },
      screen: element.querySelector("canvas"),
      usesMicrophone: () => this.voice === MICROPHONE && this.#isOnAir(),
      onChange: (down) => {
        // Another page may have given this radio another voice.
        if (down) send({ do: "voice", user, voice: this.voice });
        send({ do: down ? "press" : "release", user });
      },
    });
    for (const key of element.querySelectorAll<HTMLElement>("[data-key]")) {
      const button = key.dataset.key as KeyName;
      holdable(key, signal, (down) => send({ do: down ? "hold" : "letGo", user, button }));
    }
    element.querySelector(".make")?.addEventListener("click", () => {
      const gesture = find<HTMLSelectElement>(".gesture", element).value as GestureName;
      send({ do: "gesture", user, gesture });
    });
    const group = find<HTMLSelectElement>(".channel", element);
    group.addEventListener("change", () => send({ do: "select", user, group: group.value }));
    find(".range", element).addEventListener("click", () => {
      send({ do: "range", user, inRange: this.#last?.inRange === false });
    });
    find(".listen", element).addEventListener("click", options.onListen);
  }

  get voice(): string {
    return this.#voice.value;
  }

  setVoice(voice: string): void {
    this.#voice.value = voice;
    this.#options.send({ do: "voice", user: this.name, voice });
    this.#options.onVoice();
  }

  useClip(): void {
    if (this.voice === MICROPHONE) this.setVoice(this.#options.user.voice);
  }

  showListening(listening: boolean): void {
    setPressed(find(".listen", this.element), listening);
  }

  show(radio: RadioState): void {
    const { element } = this;
    element.dataset.shows = radio.shows;
    this.#front.show(radio);
    setPressed(find(".ptt", element), radio.pressed);
    setPressed(find(".range", element), !radio.inRange);
    if (radio.group !== this.#last?.group) {
      find<HTMLSelectElement>(".channel", element).value = radio.group ?? "";
    }
    this.#last = radio;
  }

  /** An LMR radio transmits whatever the IWF makes of it. */
  #isOnAir(): boolean {
    return this.#options.user.kind === "lmr" || this.#last?.shows.startsWith("talking") === true;
  }
}

function drawCard({ user, setup, digit }: CardOptions): Markup {
  const { name, priority, board } = user;
  const groups = setup.groups.filter((group) => user.groups.includes(group.name));
  const model = modelOf(board);
  return html`<div class="case"><div class="label"><h2 title="${name}">${name}</h2>
    <small class="priority">priority ${priority}</small>
    ${board ? html`<small class="board">${model.title}</small>` : html`<span class="lamp"></span>`}</div>
    ${drawFront(user)}
    <div class="talk"><button type="button" class="ptt" aria-label="PTT" aria-keyshortcuts="${digit}">PTT
    ${digit !== undefined && html`<kbd>${digit}</kbd>`}</button>
    <button type="button" class="lock" aria-pressed="false" title="Keep PTT held">Lock</button></div></div>
    <div class="around">
    <label>Says <select class="voice"><option value="${MICROPHONE}">my microphone</option>
    ${setup.voices.map((voice) => html`<option value="${voice}">clip: ${voice}</option>`)}</select></label>
    <label>Group <select class="channel" ${groups.length < 2 && "disabled"}>
    ${groups.map((group) => html`<option value="${group.name}">${group.name}: ${group.summary}</option>`)}</select></label>
    <div><button type="button" class="listen" title="Play this radio's loudspeaker">Listen</button>
    <button type="button" class="range">Out of range</button></div>
    ${board && drawGestures(model)}</div>`;
}

function drawGestures(model: BoardModel): Markup {
  return html`<div class="gestures"><select class="gesture" aria-label="Gesture">
    ${gestureNamesOf(model).map((gesture) => html`<option value="${gesture}">gesture: ${gesture}</option>`)}</select>
    <button type="button" class="make" title="Make this gesture with the radio's buttons">Do it</button></div>`;
}
