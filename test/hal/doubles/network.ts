// The SDK's Wi-Fi and UDP drivers on lwIP, an access point, and ESP-NOW, in virtual time.
const DELAY_MS = 3;
const JOIN_MS = 300;
const DHCP_MS = 200;
/** A switch that snoops on IGMP forgets a member after this long with no report. */
const SNOOP_MS = 260000;

export class Air {
  /** While false the access point answers nobody; while `dhcp` is false it gives no address. */
  up = true;
  dhcp = true;
  hosts = [];
  radios = [];
  leases = 0;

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
      failWrites: 0,
    };
    this.hosts.push(host);
    host.WiFi = wifiClass(this, host, post);
    host.UDP = udpClass(this, host, post);
    host.espNow = espNow(this, post);
    return host;
  }
}

function wifiClass(air, host, post) {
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

    connect(options) {
      if (this.connection === 300) throw new Error("already connecting");
      host.asked.push(options);
      this.connection = 300;
      const attempt = ++this.#attempt;
      air.later(JOIN_MS, () => attempt === this.#attempt && this.change(air.up ? 400 : 200));
      air.later(JOIN_MS + DHCP_MS, () => {
        if (attempt !== this.#attempt || this.connection !== 400 || !air.dhcp) return;
        host.address = `192.168.1.${++air.leases}`;
        this.change(500);
      });
    }

    /** The driver reports no change for this. */
    disconnect() {
      this.#attempt++;
      this.connection = 200;
      host.address = undefined;
      host.reported.clear();
    }
  };
}

function udpClass(air, host, post) {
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
      if (host.sockets.has(port)) throw new Error("bind failed");
      host.sockets.set(port, this);
      this.#port = port;
      this.#onReadable = onReadable;
    }

    take(packet) {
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
      if (!host.address || host.failWrites-- > 0) throw new Error("UDP send failed");
      // As the SDK configures it, lwIP does not put fragments together.
      if (bytes.length > 1472) return;
      const from = { address: host.address, port: this.#port };
      const copy = new Uint8Array(bytes);
      air.later(DELAY_MS, () => {
        for (const other of air.hosts.filter((other) => other !== host && hears(other, address))) {
          other.sockets.get(port)?.take(Object.assign(copy.slice().buffer, from));
        }
      });
    }

    /** Joins are counted for the interface, and only the first is reported to the network. */
    add(address) {
      this.#insistOpen();
      const count = host.joins.get(address) ?? 0;
      host.joins.set(address, count + 1);
      if (count === 0 && host.address) host.reported.set(address, air.scheduler.nowMs());
    }

    remove(address) {
      this.#insistOpen();
      host.joins.set(address, Math.max(0, (host.joins.get(address) ?? 0) - 1));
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

function espNow(air, post) {
  const waiting = [];
  const radio = {
    start(onReadable) {
      radio.take = (frame) => {
        waiting.push(frame);
        post(onReadable);
      };
      air.radios.push(radio);
    },
    read: (into) => waiting.shift()?.copy(into) ?? 0,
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
