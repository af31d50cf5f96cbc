// A simulated fleet with keys, whose server's fleet file and firmware can be changed.
import { createHash } from "node:crypto";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { eventText } from "../../host-sim/server/event-text.js";
import { NODE_ENGINE } from "../../host-sim/simulator/world/engine.js";
import { World } from "../../host-sim/simulator/world/world.js";
import { withKeys } from "./keyed-fleet.js";
import { storedIn } from "./stored.js";

const EVERYONE = ["ana", "ben", "cy"];
export const FLEET = withKeys({
  wifi: { ssid: "Hut", password: "first password" },
  server: "192.0.2.1",
  users: { ana: { mayChooseOverriding: true }, ben: {}, cy: {} },
  groups: { ops: { members: EVERYONE }, hill: { members: EVERYONE, mode: "off-network" } },
});

/** A copy of `fleet`, as `change` leaves it. */
export function changed(change, fleet = FLEET) {
  const copy = structuredClone(fleet);
  change(copy);
  return copy;
}

export const ANA_ALONE = changed((fleet) => {
  fleet.users = { ana: fleet.users.ana };
  fleet.groups = { ops: { members: ["ana"] } };
});

/** Firmware is its version and then noise. One whose version starts with "bad" never gets a link. */
export function firmwareOf(version, length = 20_000) {
  const bytes = createHash("shake128", { outputLength: length }).update(version).digest();
  bytes.write(`${version};`);
  return { version, id: createHash("md5").update(bytes).digest("hex"), length, bytes };
}

/** Two slots, and ESP-IDF's bootloader. */
class Slots {
  board = "esp32s3";
  slotBytes = 100_000;
  version = "1.0";
  writes = 0;
  #kept = "1.0";
  #next;
  #pieces;

  boot() {
    this.version = this.#next ?? this.#kept;
    this.#next = this.#pieces = undefined;
  }
  isOnTrial = () => this.version !== this.#kept;
  keep = () => (this.#kept = this.version);
  write(offset, bytes) {
    if (offset === 0) this.#pieces = [];
    if (this.isOnTrial() || offset !== 1024 * this.#pieces.length) throw new Error("out of turn");
    this.writes++;
    return this.#pieces.push(Buffer.from(bytes)) > 0;
  }
  install() {
    const bytes = Buffer.concat(this.#pieces);
    const version = bytes.toString("latin1").split(";")[0];
    if (bytes.equals(firmwareOf(version, bytes.length).bytes)) this.#next = version;
    return this.#next !== undefined;
  }
}

export function updateRig({ fleet = FLEET, network, boards = false, engine = NODE_ENGINE } = {}) {
  const rig = { starts: {}, settings: {}, slots: {}, events: [], packets: [], battery: 100 };
  const joins = {};
  /** Each handset's own handler for its SIP port. */
  rig.fromServer = {};
  let accessPoint = "";
  let world = null;
  function followWifi(name) {
    const isDeaf = rig.slots[name]?.version.startsWith("bad");
    const isWrong = accessPoint && (joins[name] ?? fleet.wifi.password) !== accessPoint;
    world?.medium[isDeaf || isWrong ? "cut" : "restore"]([name]);
  }
  function powerOn(board, settings) {
    const { name } = settings;
    rig.starts[name] = [...(rig.starts[name] ?? []), world?.nowMs ?? 0];
    rig.settings[name] = settings;
    const open = board.link.open.bind(board.link);
    board.link.open = (port, handler, ...rest) => {
      if (port === 5080) rig.fromServer[name] = handler;
      return open(port, handler, ...rest);
    };
    if (boards) {
      rig.slots[name] ??= new Slots();
      rig.slots[name].boot();
      Object.assign(board, { firmware: rig.slots[name], battery: { percent: () => rig.battery } });
    }
    if (accessPoint) {
      const flash = Buffer.concat([Buffer.alloc(0x12000), board.flash.read(0, board.flash.size)]);
      joins[name] = storedIn(flash).wifi.password;
    }
    if (boards || accessPoint) followWifi(name);
    return engine.powerOn(board, settings);
  }
  const observer = {
    log: (_node, event) => event.type === "update" && rig.events.push(eventText(event)),
    sent: (packet) =>
      packet.bytes[0] === 0x1b && rig.packets.push({ ...packet, bytes: packet.bytes.slice() }),
  };
  world = new World(
    { fleet: fleetFrom(fleet), seed: 1, network },
    { engine: { name: engine.name, powerOn }, observers: [observer] },
  );
  return Object.assign(rig, {
    world,
    wait: (seconds) => world.advanceTo(world.nowMs + 1000 * seconds),
    save: (file) => world.infrastructure.takeUp(fleetFrom(file)),
    offer(firmware) {
      const { updates } = world.infrastructure.mcptt;
      updates.firmwareFor = (board) => (board === "esp32s3" ? firmware : undefined);
      updates.refresh();
    },
    /** From now on, only handsets with this password have a link. */
    setWifiPassword(password) {
      accessPoint = password;
      for (const name of world.radios.keys()) followWifi(name);
    },
    do: (user, command) => world.radio(user).perform(command),
    shows: () => [...world.radios.values()].map((radio) => radio.shows),
  });
}
