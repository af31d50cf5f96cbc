// Searches and plays the server's recordings.
import { type Content, html } from "../../../simulator/report/draw/markup.js";
import { RECORDINGS_AT_ONCE, type RecordingView } from "../../crew/protocol.js";
import { draw, find } from "../dom.js";
import type { Loudspeaker } from "../loudspeaker.js";
import { say } from "./account.js";
import { table } from "./table.js";

export class Recordings {
  readonly #section: HTMLElement;
  readonly #loudspeaker: Loudspeaker;
  #found: RecordingView[] = [];
  #playing: { readonly file: string; stop?(): void } | undefined;

  constructor(section: HTMLElement, loudspeaker: Loudspeaker) {
    this.#section = section;
    this.#loudspeaker = loudspeaker;
    find("form", section).addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#search([]);
    });
    find("#older").addEventListener("click", () => this.#search(this.#found));
    section.addEventListener("click", ({ target }) => {
      const { file } = (target as HTMLElement).dataset;
      if (file !== undefined)
        this.#toggle(file).catch(() => say("That recording cannot be played."));
    });
  }

  open(): void {
    if (!this.#section.hidden) return;
    this.#section.hidden = false;
    void this.#search([]);
  }

  /** Adds to `earlier` those that come before its last. */
  async #search(earlier: readonly RecordingView[]): Promise<void> {
    const typed = (name: string): string =>
      find<HTMLInputElement>(`[name=${name}]`, this.#section).value;
    const before =
      earlier.at(-1)?.startedAt ?? (typed("before") && new Date(typed("before")).toISOString());
    const response = await fetch(
      `/recordings?${new URLSearchParams({ find: typed("find"), before })}`,
    );
    if (!response.ok) return say(await response.text());
    const more: RecordingView[] = await response.json();
    find("#older").hidden = more.length < RECORDINGS_AT_ONCE;
    this.#found = [...earlier, ...more];
    this.#draw();
  }

  async #toggle(file: string): Promise<void> {
    const wasPlaying = this.#playing?.file === file;
    const playing = wasPlaying ? undefined : { file };
    this.#playing?.stop?.();
    this.#playing = playing;
    this.#draw();
    if (playing === undefined) return;
    const wav = await (await fetch(pathOf(file))).arrayBuffer();
    const stop = await this.#loudspeaker.playFile(wav, () => {
      if (this.#playing === playing) this.#playing = undefined;
      this.#draw();
    });
    if (this.#playing === playing) this.#playing.stop = stop;
    else stop();
  }

  #draw(): void {
    const row = ({
      file,
      startedAt,
      call,
      talker,
      callType,
      durationMs,
    }: RecordingView): Content[] => [
      new Date(startedAt).toLocaleString(),
      call,
      html`${talker} ${callType !== "normal" && html`<span class="tag low">${callType}</span>`}`,
      `${(durationMs / 1000).toFixed(1)} s`,
      html`<button type="button" data-file="${file}">${this.#playing?.file === file ? "Stop" : "Play"}</button>
        <a href="${pathOf(file)}" download="${file}">Save</a>`,
    ];
    const rows = this.#found.map(row);
    const heads = ["Time", "Call", "Talker", "Length", ""];
    draw(
      find("#found"),
      rows.length > 0 ? table(heads, rows) : html`<small>Nothing was found.</small>`,
    );
  }
}

function pathOf(file: string): string {
  return `/recordings/${encodeURIComponent(file)}`;
}
