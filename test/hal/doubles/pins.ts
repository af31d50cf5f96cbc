// The SDK's GPIO and I2C drivers on an ESP32-S3.

const isPin = (pin) => pin >= 0 && pin <= 48 && (pin < 22 || pin > 25);

/** `pins` has each open pin. `wired` hears every write, and may decide what an input reads. */
export function digitalDriver(wired = {}) {
  const pins = new Map();
  class Digital {
    static InputPullUp = "pull up";
    static InputPullDown = "pull down";
    static Output = "out";
    static Rising = 1;
    static Falling = 2;

    constructor({ pin, mode, edge, onReadable }) {
      if (!isPin(pin)) throw new Error("invalid pin");
      if (pins.has(pin)) throw new Error("in use");
      if (![Digital.InputPullUp, Digital.InputPullDown, Digital.Output].includes(mode))
        throw new RangeError("invalid mode");
      if (onReadable && !edge) throw new RangeError("invalid edges");
      Object.assign(this, { pin, mode, onReadable, level: mode === Digital.InputPullUp ? 1 : 0 });
      pins.set(pin, this);
    }

    read() {
      this.#insistOpen();
      if (this.mode === Digital.Output) throw new Error("can't read output");
      return wired.read?.(this.pin) ?? this.level;
    }

    write(level) {
      this.#insistOpen();
      if (this.mode !== Digital.Output) throw new Error("can't write input");
      const before = this.level;
      this.level = level;
      if (level !== before) wired.changed?.(this.pin, level, pins);
    }

    close() {
      if (pins.get(this.pin) === this) pins.delete(this.pin);
    }

    #insistOpen() {
      if (pins.get(this.pin) !== this) throw new SyntaxError("invalid");
    }
  }
  /** A pin's `millivolts` are what is on it. */
  class Analog {
    millivolts = 0;

    constructor({ pin }) {
      if (pins.has(pin)) throw new RangeError("in use");
      if (!(pin >= 1 && pin <= 20)) throw new RangeError("not analog pin");
      this.pin = pin;
      pins.set(pin, this);
    }

    /** Wi-Fi has the converter of the pins from 11 up. */
    read() {
      if (this.pin > 10) return undefined;
      return Math.min(Math.floor((this.millivolts * 4095) / 2450), 4095);
    }
  }
  return { Digital, Analog, pins };
}

/**
 * `chips` has the registers of each chip, by address. A chip with `failures` left does not answer,
 * and its `onWrite` hears each write.
 */
export function i2cDrivers(addresses) {
  const chips = Object.fromEntries(addresses.map((address) => [address, new Uint8Array(256)]));
  const open = new Set();
  const answering = (address, failure) => {
    const chip = chips[address];
    if (!chip || chip.failures-- > 0) throw new Error(failure);
    return chip;
  };
  const write = (address, register, value) => {
    const chip = answering(address, "write failed");
    chip[register] = value;
    chip.onWrite?.(register, value);
  };
  class SMBus {
    #address;

    constructor(options) {
      for (const name of ["data", "clock", "address", "hz"])
        if (!(name in options)) throw new RangeError(`${name} required`);
      if (open.has(options.address)) throw new RangeError("duplicate address");
      this.#address = options.address;
      open.add(options.address);
    }

    readUint8(register) {
      return answering(this.#address, "writeRead failed")[register];
    }

    readBuffer(register, bytes) {
      const chip = answering(this.#address, "writeRead failed");
      bytes.set(chip.subarray(register, register + bytes.length));
    }

    writeUint8(register, value) {
      write(this.#address, register, value);
    }
  }
  /** `pins/smbus` */
  class OldSMBus {
    constructor({ address }) {
      this.writeByte = (register, value) => write(address, register, value);
      // The chip's next register stands for the low byte of one that has 16 bits.
      this.writeBlock = (register, ...bytes) => {
        for (const [at, byte] of bytes.entries()) write(address, register + at, byte);
      };
    }

    close() {}
  }
  return { SMBus, OldSMBus, chips };
}
