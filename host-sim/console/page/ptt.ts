import { setPressed } from "./dom.js";

/** The microphone's sound reaches the radio about this much later than the button does. */
const LAST_WORD_MS = 120;

export interface PttOptions {
  readonly button: HTMLElement;
  /** A board's screen, where that is PTT too. */
  readonly screen: HTMLElement | null;
  readonly lock: HTMLElement;
  /** The number key, if it has one. */
  readonly digit: string | undefined;
  /** Ends its listeners on the window. */
  readonly signal: AbortSignal;
  /** Whether the page's microphone is on the air. */
  usesMicrophone(): boolean;
  onChange(down: boolean): void;
}

/** One radio's PTT. It is down while a finger, the mouse, a key or the lock holds it. */
export class Ptt {
  readonly #options: PttOptions;
  readonly #holders = new Set<string>();
  #down = false;
  #releasing: number | undefined;

  constructor(options: PttOptions) {
    this.#options = options;
    const { button, screen, lock, digit, signal } = options;
    this.#followPointers(button);
    if (screen) this.#followPointers(screen);
    button.addEventListener("keydown", (event) => {
      if (event.key === " " || event.key === "Enter") this.#keyDown(event);
    });
    lock.addEventListener("click", () => this.#hold("lock", !this.#holders.has("lock")));

    const onKeyDown = (event: KeyboardEvent) => {
      if (event.key === "Escape") this.letGo();
      if (event.code === `Digit${digit}` || event.code === `Numpad${digit}`) this.#keyDown(event);
    };
    const onKeyUp = ({ key, code }: KeyboardEvent) => {
      // macOS reports no other key's release while Command is down.
      if (key === "Meta") this.letGo();
      this.#hold(code, false);
    };
    addEventListener("keydown", onKeyDown, { signal });
    addEventListener("keyup", onKeyUp, { signal });
    for (const type of ["blur", "pagehide", "visibilitychange"]) {
      addEventListener(type, () => this.letGo(), { signal });
    }
  }

  /** Releases it at once, whatever holds it. */
  letGo(): void {
    this.#holders.clear();
    setPressed(this.#options.lock, false);
    this.#set(false);
  }

  #followPointers(button: HTMLElement): void {
    button.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      button.setPointerCapture(event.pointerId);
      // Pressing a locked button takes it over, so that letting go ends the talk.
      this.#hold(`pointer ${event.pointerId}`, true);
      this.#hold("lock", false);
    });
    for (const type of ["pointerup", "pointercancel", "lostpointercapture"] as const) {
      button.addEventListener(type, ({ pointerId }) => this.#hold(`pointer ${pointerId}`, false));
    }
    button.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  #keyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) this.#hold(event.code, true);
  }

  #hold(holder: string, held: boolean): void {
    if (held === this.#holders.has(holder)) return;
    this.#holders[held ? "add" : "delete"](holder);
    setPressed(this.#options.lock, this.#holders.has("lock"));
    if (this.#holders.size === 0 && this.#options.usesMicrophone()) {
      this.#releasing = setTimeout(() => this.#set(false), LAST_WORD_MS);
    } else {
      this.#set(this.#holders.size > 0);
    }
  }

  #set(down: boolean): void {
    clearTimeout(this.#releasing);
    if (down === this.#down) return;
    this.#down = down;
    this.#options.onChange(down);
  }
}
