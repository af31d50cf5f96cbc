import type { SampleRate } from "../../../hal/ports/audio.js";

const CUTOFF_HZ = { 8000: 3400, 16000: 7000 };
/** An eighth-order Butterworth filter, as four stages. Web Audio takes their Q in decibels. */
const STAGE_Q_DB = [-5.85, -4.42, -0.92, 8.17];

const PROBLEMS: Readonly<Record<string, string>> = {
  NotAllowedError:
    "The microphone was refused. Allow it for this page in the address bar, and for the browser in the system's privacy settings, then choose it again.",
  NotFoundError: "No microphone was found. Plug one in, then choose it again.",
  NotReadableError: "The microphone could not be opened. Another program may be using it.",
};

/** The computer's microphone. It is open only while some radio is set to use it. */
export class Microphone {
  readonly #onFrame: (samples: ArrayBuffer) => void;
  readonly #onProblem: (text: string) => void;
  #rateHz: SampleRate = 8000;
  #inUse: AbortController | undefined;

  constructor(onFrame: (samples: ArrayBuffer) => void, onProblem: (text: string) => void) {
    this.#onFrame = onFrame;
    this.#onProblem = onProblem;
  }

  setRate(rateHz: SampleRate): void {
    if (rateHz === this.#rateHz) return;
    const wasOpen = this.#inUse !== undefined;
    this.#rateHz = rateHz;
    this.want(false);
    this.want(wasOpen);
  }

  want(wanted: boolean): void {
    if (!wanted) {
      this.#inUse?.abort();
      this.#inUse = undefined;
    } else if (this.#inUse === undefined) {
      this.#inUse = new AbortController();
      const { signal } = this.#inUse;
      this.#open(signal).catch(({ name, message }: Error) => {
        if (!signal.aborted)
          this.#onProblem(PROBLEMS[name] ?? `The microphone failed: ${message}.`);
      });
    }
  }

  async #open(signal: AbortSignal): Promise<void> {
    const whenDone = (close: () => void) => {
      if (signal.aborted) close();
      else signal.addEventListener("abort", close);
    };
    // A handset has no noise suppressor, and this should sound like one.
    const audio = { channelCount: 1, echoCancellation: false, noiseSuppression: false };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    for (const track of stream.getTracks()) {
      whenDone(() => track.stop());
      track.addEventListener("ended", () => this.#onProblem("The microphone was disconnected."));
    }
    // Not every browser can feed a microphone to a context that runs at the radio's rate.
    const context = new AudioContext();
    whenDone(() => void context.close());
    await context.audioWorklet.addModule("microphone-worklet.js");
    const decimator = new AudioWorkletNode(context, "decimator", {
      channelCount: 1,
      channelCountMode: "explicit",
      processorOptions: { rateHz: this.#rateHz },
    });
    decimator.port.onmessage = ({ data }) => this.#onFrame(data);
    let last: AudioNode = context.createMediaStreamSource(stream);
    for (const Q of STAGE_Q_DB) {
      last = last.connect(new BiquadFilterNode(context, { frequency: CUTOFF_HZ[this.#rateHz], Q }));
    }
    // The decimator's output is silent, but only a node that leads somewhere is sure to run.
    last.connect(decimator).connect(context.destination);
  }
}
