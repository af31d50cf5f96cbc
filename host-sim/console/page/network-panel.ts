import { timeText } from "../../simulator/report/draw/words.js";
import { type Conditions, MAX_DELAY_MS, type Request, type State } from "../protocol.js";
import { find } from "./dom.js";

const KEYS = ["lossPercent", "delayMs", "jitterMs"] as const;

/** The sliders for the radio link, and what the downloads no longer hold. */
export class NetworkPanel {
  #last: Conditions | undefined;

  constructor(send: (request: Request) => void) {
    for (const key of KEYS) {
      const input = slider(key);
      input.max ||= String(MAX_DELAY_MS);
      input.addEventListener("input", () => label(input));
      // Sent when the slider comes to rest, so that one drag is one step of a saved scenario.
      input.addEventListener("change", () => {
        const [lossPercent = 0, delayMs = 0, jitterMs = 0] = KEYS.map(
          (it) => slider(it).valueAsNumber,
        );
        send({ do: "network", conditions: { lossPercent, delayMs, jitterMs } });
      });
    }
    find("#restart-server").addEventListener("click", () => send({ do: "restartServer" }));
  }

  show({ conditions, scenarioEndsAtMs, captureStartsAtMs }: State): void {
    for (const key of KEYS) {
      if (conditions[key] === this.#last?.[key]) continue;
      slider(key).valueAsNumber = conditions[key];
      label(slider(key));
    }
    this.#last = conditions;
    const limits = [
      scenarioEndsAtMs && `The scenario is full, and ends at ${timeText(scenarioEndsAtMs, 0)}.`,
      captureStartsAtMs && `The capture holds the packets since ${timeText(captureStartsAtMs, 0)}.`,
    ];
    find("#limits").textContent = limits.filter(Boolean).join(" ");
  }
}

function slider(key: keyof Conditions): HTMLInputElement {
  return find(`#${key}`);
}

function label(input: HTMLInputElement): void {
  find(`output[for=${input.id}]`).textContent = `${input.value} ${input.dataset.unit}`;
}
