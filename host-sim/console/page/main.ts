import type { Setup, State } from "../protocol.js";
import { Connection } from "./connection.js";
import { find } from "./dom.js";
import { Floor } from "./floor.js";
import { Log } from "./log.js";
import { Loudspeaker } from "./loudspeaker.js";
import { NetworkPanel } from "./network-panel.js";
import { Radios } from "./radios.js";

let setup: Setup | undefined;

const loudspeaker = new Loudspeaker();
const connection: Connection = new Connection({
  update: (update) => (update.type === "setup" ? setUp(update) : show(update)),
  sound: (samples) => loudspeaker.play(samples),
  lost() {
    radios.letGo();
    floor.stop();
    setOnline(false);
  },
});
const radios = new Radios(connection);
const floor = new Floor();
const log = new Log();
const network = new NetworkPanel((request) => connection.send(request));

loudspeaker.wakeOnInput();
find("#start-over").addEventListener("click", () => {
  if (confirm("Start over? The scenario and the capture so far are discarded.")) {
    connection.send({ do: "startOver" });
  }
});

function setUp(fresh: Setup): void {
  setup = fresh;
  const where = fresh.server ? `on the server at ${fresh.server}` : "on a simulated network";
  find("#subtitle").textContent = `${fresh.title}: the real firmware, ${where}.`;
  find("#restart-server").hidden = fresh.server !== undefined;
  loudspeaker.setRate(fresh.rateHz);
  radios.setUp(fresh);
  log.setUp(fresh);
  setOnline(true);
}

function show(state: State): void {
  if (setup) floor.show(setup, state);
  radios.show(state.radios);
  network.show(state);
  log.add(state.messages);
}

function setOnline(online: boolean): void {
  find("#offline").hidden = online;
  find("main").inert = !online;
  find(".actions").inert = !online;
}
