// The SDK's Wi-Fi and UDP drivers on lwIP, an access point, and ESP-NOW, in virtual time.
import { isIP } from "node:net";

const DELAY_MS = 3;
const JOIN_MS = 300;
const DHCP_MS = 200;
const CHANNEL_SCAN_MS = 120;
/** The driver probes a silent access point five times before it gives up. The time is a guess. */
const PROBING_MS = 2500;
const WEAKEST_DBM = -92;
/** A switch that snoops on IGMP forgets a member after this long with no report. */
const SNOOP_MS = 260000;
/** What the queue of hal/esp32/xs-radio.c holds. Each frame takes 4 bytes more than its length. */
const ESP_NOW_QUEUE_BYTES = 6144;

export class Air {
  /** While false the access point answers nobody; while `dhcp` is false it gives no address. */
  up = true;
  dhcp = true;
  hosts = [];
  radios = [];
  leases = 0;
  /** The address that each name has. */
  names = new Map();

  constructor(scheduler) {
    this.scheduler = scheduler;
  }

  later(ms, event) {
    this.scheduler.at(this.scheduler.nowMs() + ms, event);
  }

  /** One ESP32's network drivers. `post` hands a driver's callback to the machine. */
  attach(post) {
    const host = {
      sockets: new Map(),
      joins: new Map(),
      reported: new Map(),
      asked: [],
      scans: [],
      lookUps: [],
      /** Each is `{ ssid, password, bssid, channel, dbm, isHidden }`. Without them any name is joined. */
      accessPoints: this.accessPoints,
      beaconSilenceMs: 6000,
      /** The driver shows no beacon of an access point that `isPlain`, with no element of its maker. */
      beaconCount: 0,
      failWrites: 0,
      /** While true, no socket opens and no packet can be made. */
      noMemory: false,
      /** A datagram keeps one of the radio's buffers until it is read. */
      receiveBuffers: 20,
    };
    this.hosts.push(host);
    host.WiFi = wifiClass(this, host, post);
    host.UDP = udpClass(this, host, post);
    host.resolver = resolver(this, host);
    host.espNow = espNow(this, host, post);
    return host;
  }
}

function wifiClass(air, host, post) {
  const inRange = () =>
    (host.accessPoints ?? []).filter(({ dbm }) => dbm >= WEAKEST_DBM).sort((a, b) => b.dbm - a.dbm);
  return class {
    MAC = `24:0a:c4:00:01:0${air.hosts.indexOf(host)}`;
    connection = 200;
    #attempt = 0;

    constructor({ onChanged }) {
      this.change = (connection) => {
        this.connection = connection;
        post(() => onChanged?.());
      };
      host.radioOn = true;
      host.drop = () => {
        this.disconnect();
        this.change(200);
      };
    }

    get address() {
      return host.address ?? (this.connection >= 400 ? "fe80::1" : undefined);
    }

    get RSSI() {
      return this.connection >= 400 ? (host.joined?.dbm ?? host.signalDbm ?? -50) : undefined;
    }

    get BSSID() {
      return this.connection >= 400 ? host.joined?.bssid : undefined;
    }

    connect(options) {
      if (this.connection === 300) throw new Error("already connecting");
      if (!("SSID" in options)) throw new Error("SSID required");
      const { SSID, password = "" } = options;
      if (Buffer.byteLength(`${SSID}`) > 32 || Buffer.byteLength(`${password}`) > 64)
        throw new RangeError("cannot buffer string");
      if ("channel" in options && !(options.channel >= 1 && options.channel <= 13))
        throw new RangeError("invalid channel");
      if (this.connection >= 400) throw new Error("connect failed");
      host.asked.push(options);
      this.connection = 300;
      const attempt = ++this.#attempt;
      air.later(JOIN_MS, () => {
        if (attempt !== this.#attempt) return;
        // It takes the strongest of that name, but no open one if it has a password.
        const point = inRange().find((it) => it.ssid === SSID && !it.password === !password);
        const letsIn = !host.accessPoints || (point && (point.password ?? "") === password);
        host.joined = letsIn ? point : undefined;
        this.change(air.up && letsIn ? 400 : 200);
        if (host.joined) this.#followBeacons(attempt, air.scheduler.nowMs());
      });
      air.later(JOIN_MS + DHCP_MS, () => {
        if (attempt !== this.#attempt || this.connection !== 400 || !air.dhcp) return;
        host.address = `192.168.1.${++air.leases}`;
        this.change(500);
      });
    }

    scan(options) {
      const { channel, onFound, onComplete } = options;
      if (host.isScanning) throw new Error("already scanning");
      if (!onFound) throw new Error("onFound required");
      // Until an access point names the country, there are 11 channels.
      if (this.connection === 300 || channel > 11) throw new Error("scan failed");
      host.isScanning = true;
      host.scans.push({ atMs: air.scheduler.nowMs(), channel });
      air.later(channel ? CHANNEL_SCAN_MS : 11 * CHANNEL_SCAN_MS, () =>
        post(() => {
          host.isScanning = false;
          for (const it of inRange().filter((it) => !channel || it.channel === channel)) {
            if (it.isHidden) continue;
            const security = it.password ? "wpa2_psk" : "none";
            onFound({
              SSID: it.ssid,
              BSSID: it.bssid,
              RSSI: it.dbm,
              channel: it.channel,
              security,
            });
          }
          onComplete?.();
        }),
      );
    }

    #followBeacons(attempt, heardAtMs) {
      if (attempt !== this.#attempt) return;
      const nowMs = air.scheduler.nowMs();
      const lastMs = inRange().includes(host.joined) ? nowMs : heardAtMs;
      if (lastMs === nowMs && !host.joined.isPlain && host.awake) host.beaconCount++;
      if (nowMs - lastMs >= host.beaconSilenceMs + PROBING_MS) host.drop();
      else air.later(100, () => this.#followBeacons(attempt, lastMs));
    }

    /** The driver reports no change for this. Its event comes later, and ends any new attempt. */
    disconnect() {
      const attempt = ++this.#attempt;
      air.later(DELAY_MS, () => attempt !== this.#attempt && this.change(200));
      this.connection = 200;
      host.address = host.joined = undefined;
      host.reported.clear();
    }
  };
}

/** hal/esp32/xs-names.c on lwIP, which asks at 0, 1, 2 and 4 s and gives up at 7 s. */
function resolver(air, host) {
  let answer = "";
  const ask = (name, waitsMs, count) => {
    if (count !== host.lookUps.length) return;
    const address = host.address && air.names.get(name);
    if (waitsMs.length === 0) answer = "";
    else if (address) air.later(2 * DELAY_MS, () => (answer = address));
    else air.later(waitsMs[0], () => ask(name, waitsMs.slice(1), count));
  };
  return {
    start(name) {
      // The call is handed to lwIP's task, which the Wi-Fi driver starts.
      if (!host.radioOn) throw new Error("lwIP is not running");
      const count = host.lookUps.push(name);
      answer = name === "" || name.length > 255 ? "" : undefined;
      if (answer === undefined) ask(name, [1000, 1000, 2000, 3000], count);
    },
    answer: () => answer,
  };
}

function insistAddress(address) {
  if (!isIP(address)) throw new RangeError("invalid IP address");
}

function udpClass(air, host, post) {
  // Joins are counted for the interface, and only the first is reported to the network.
  host.setMember = (address, isMember) => {
    insistAddress(address);
    const count = host.joins.get(address) ?? 0;
    host.joins.set(address, isMember ? count + 1 : Math.max(0, count - 1));
    if (isMember && count === 0 && host.address) host.reported.set(address, air.scheduler.nowMs());
  };
  const hears = (other, address) =>
    other.address === address ||
    (other.joins.get(address) > 0 &&
      air.scheduler.nowMs() < other.reported.get(address) + SNOOP_MS);
  return class {
    queue = [];
    #port;
    #onReadable;
    #pending = false;

    constructor({ port, onReadable }) {
      // ESP-IDF has a default interface only while one has an address.
      if (!host.address) throw new Error("no network");
      if (port < 0 || port > 65535) throw new RangeError("invalid port");
      if (host.noMemory) throw new RangeError("no socket");
      // The DHCP client has port 68.
      if (host.sockets.has(port) || port === 68) throw new Error("bind failed");
      host.sockets.set(port, this);
      this.#port = port;
      this.#onReadable = onReadable;
    }

    take(packet) {
      const held = [...host.sockets.values()].reduce((sum, { queue }) => sum + queue.length, 0);
      if (held >= host.receiveBuffers) return;
      this.queue.push(packet);
      if (this.#pending) return;
      this.#pending = true;
      post(() => {
        this.#pending = false;
        if (this.#isOpen() && this.queue.length > 0) this.#onReadable(this.queue.length);
      });
    }

    read() {
      this.#insistOpen();
      return this.queue.shift();
    }

    write(bytes, address, port) {
      this.#insistOpen();
      insistAddress(address);
      // The SDK copies into a buffer that it did not get.
      if (host.noMemory) host.panicked = true;
      if (!this.sendTo(bytes, address, port)) throw new Error("UDP send failed");
    }

    /** lwIP's part of a write. */
    sendTo(bytes, address, port) {
      if (!host.address || host.noMemory || host.failWrites-- > 0) return false;
      // As the SDK configures it, lwIP does not put fragments together.
      if (bytes.length > 1472) return true;
      const from = { address: host.address, port: this.#port };
      const copy = new Uint8Array(bytes);
      air.later(DELAY_MS, () => {
        for (const other of air.hosts.filter((other) => other !== host && hears(other, address))) {
          other.sockets.get(port)?.take(Object.assign(copy.slice().buffer, from));
        }
      });
      return true;
    }

    add(address) {
      this.#insistOpen();
      if (address === "255.255.255.255") throw new Error("broadcast is not multicast");
      host.setMember(address, true);
    }

    remove(address) {
      this.#insistOpen();
      host.setMember(address, false);
    }

    close() {
      if (this.#isOpen()) host.sockets.delete(this.#port);
    }

    #isOpen() {
      return host.sockets.get(this.#port) === this;
    }

    #insistOpen() {
      if (!this.#isOpen()) throw new SyntaxError("invalid");
    }
  };
}

function espNow(air, host, post) {
  const waiting = [];
  const radio = {
    start(onReadable) {
      if (!host.radioOn || radio.take) throw new Error("the radio failed");
      let announced = false;
      radio.take = (frame) => {
        const bytes = [...waiting, frame].reduce((sum, { length }) => sum + length + 4, 0);
        if (frame.length === 0 || frame.length > 1470) return;
        if (bytes <= ESP_NOW_QUEUE_BYTES) waiting.push(frame);
        if (announced) return;
        announced = true;
        post(() => {
          announced = false;
          onReadable();
        });
      };
      air.radios.push(radio);
    },
    read(into) {
      if (into.length < 1470) throw new RangeError("too small for a frame");
      return waiting.shift()?.copy(into) ?? 0;
    },
    send(bytes, length) {
      if (length > 1470) return;
      const frame = Buffer.from(bytes.subarray(0, length));
      air.later(DELAY_MS, () => {
        for (const other of air.radios) if (other !== radio) other.take(frame);
      });
    },
  };
  return radio;
}
