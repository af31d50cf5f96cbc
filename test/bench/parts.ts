/** The first parts repeat exactly. Those from `simulator` on need a quiet machine. */
export const PARTS = {
  access: "./access-time.js",
  latency: "./voice-latency.js",
  battery: "./battery.js",
  concealment: "./concealment.js",
  speech: "./speech.js",
  xs: "./xs-work.js",
  turns: "./longest-turn.js",
  dsp: "./dsp-instructions.js",
  simulator: "./simulator.js",
  serve: "./serve.js",
  servers: "./servers.js",
  console: "./console.js",
};
