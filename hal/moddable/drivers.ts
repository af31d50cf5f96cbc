// The SDK's drivers as far as we use them, from the source of SDK 8.2.3. The ports take these as
// arguments, so the same code runs on the ESP32's drivers, in mcsim, and on doubles in tests.

export interface TimeDriver {
  /** Milliseconds. On the ESP32 it wraps as a signed 32-bit number; in mcsim it is the date. */
  readonly ticks: number;
}

export interface TimerDriver<Handle = unknown> {
  repeat(callback: () => void, intervalMs: number): Handle;
  schedule(timer: Handle, firstMs: number, intervalMs: number): void;
}

export type UdpPacket = ArrayBuffer & { readonly address: string; readonly port: number };

export interface UdpDriver {
  read(): UdpPacket | undefined;
  /** Throws when the stack is out of memory or the link is down. */
  write(bytes: Uint8Array, address: string, port: number): void;
  /** Joins a multicast group, for the whole interface. The Linux driver has no multicast. */
  add?(address: string): void;
  remove?(address: string): void;
  close(): void;
}

export interface UdpOptions {
  port: number;
  onReadable(packetCount: number): void;
}

/** Throws "bind failed" for a port that is taken, and other errors without a network or memory. */
export type UdpClass = new (options: UdpOptions) => UdpDriver;

/** lwIP's resolver, for one name at a time. It gives up on a silent server after 7 s. */
export interface Resolver {
  start(name: string): void;
  /** The address, "" if there is none, or undefined while the look-up is under way. */
  answer(): string | undefined;
}

export interface AccessPoint {
  readonly SSID: string;
  readonly BSSID: string;
  readonly RSSI: number;
  readonly channel: number;
  /** "none" for an open one. */
  readonly security: string;
}

export interface WifiDriver {
  /** 200 apart, 300 joining, 400 waiting for an address, 500 ready. */
  readonly connection: number;
  /** IPv6 while there is no IPv4 address. */
  readonly address: string | undefined;
  /** Of the access point that is joined, in dBm. */
  readonly RSSI: number | undefined;
  readonly BSSID: string | undefined;
  /** Joins the strongest access point of that name. Throws while it is joining already. */
  connect(options: { SSID: string; password?: string; channel?: number }): void;
  /**
   * Spends up to 120 ms on `channel`, or on each. Throws while it is scanning or joining, and for
   * a channel that the country does not have.
   */
  scan(options: { channel?: number; onFound(found: AccessPoint): void; onComplete(): void }): void;
  disconnect(): void;
}

export type WifiClass = new (options: { onChanged(): void }) => WifiDriver;

export interface DigitalDriver {
  read(): 0 | 1;
  write(level: 0 | 1): void;
}

export interface AnalogDriver {
  /** 0 to 4,095 for 0 to 2,450 mV, by the chip's calibration. Undefined if it could not be read. */
  read(): number | undefined;
}

export interface PreferenceDriver {
  get(domain: string, key: string): unknown;
  /** Takes an ArrayBuffer but no view of one. Throws when the flash is full or worn. */
  set(domain: string, key: string, value: ArrayBuffer): void;
}

export interface RegisterDriver {
  /** All three throw when the chip does not answer. */
  writeUint8(register: number, value: number): void;
  readUint8(register: number): number;
  readBuffer(register: number, bytes: Uint8Array): unknown;
}

/** The SDK's `ili9341`, which drives every SPI screen of that family. */
export interface PanelDriver {
  readonly width: number;
  readonly height: number;
  readonly pixelFormat: number;
  command(command: number, parameters: Uint8Array): void;
  begin(x: number, y: number, width: number, height: number): void;
  send(pixels: object, offset: number, byteCount: number): void;
  end(): void;
}
