// Preloaded into `keyup soak` and its workers: no handset ever closes its microphone.
import { Voice } from "../../../../src/voice/voice.js";

Voice.prototype.finish = () => {};
