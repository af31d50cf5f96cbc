// One ESP32's drivers in virtual time, and our ports on top of them.
import { RingAudio } from "../../../hal/audio/ring-audio.js";
import { addressOfMac, BroadcastLink } from "../../../hal/moddable/broadcast-link.js";
import { TimerClock } from "../../../hal/moddable/clock.js";
import { PreferenceStorage } from "../../../hal/moddable/storage.js";
import { UdpLink } from "../../../hal/moddable/udp-link.js";
import { WifiStation } from "../../../hal/moddable/wifi-station.js";
import { i2sTask } from "./i2s.js";

/** The ticks wrap half a second after power-on. */
const FIRST_TICKS = 2 ** 31 - 500;
const WATCHDOG_MS = 5000;

export function esp32Drivers(air) {
  const { scheduler } = air;
  let busyUntilMs = 0;
  // Callbacks come one at a time, and wait while the machine is busy.
  const post = (callback) =>
    scheduler.at(busyUntilMs, () =>
      scheduler.nowMs() < busyUntilMs ? post(callback) : callback(),
    );
  const startMs = scheduler.nowMs();
  const Timer = {
    /** How long a callback is taken to last. */
    turnMs: 100,
    delay() {},
    repeat(callback, intervalMs) {
      const timer = { callback, alarm: scheduler.alarm(() => post(() => fire(timer))) };
      Timer.schedule(timer, intervalMs, intervalMs);
      return timer;
    },
    schedule(timer, firstMs, intervalMs) {
      if (!(firstMs === (firstMs | 0) && intervalMs > 0))
        throw new Error("the timer would be lost");
      // The SDK cuts a sleep of 5 s or more to 4 s, and feeds the watchdog only after it.
      const unfedMs = Timer.turnMs + (firstMs >= WATCHDOG_MS ? 4000 : firstMs);
      if (unfedMs >= WATCHDOG_MS) throw new Error("the watchdog would bite");
      timer.intervalMs = intervalMs;
      timer.alarm.set(scheduler.nowMs() + firstMs);
    },
  };
  function fire(timer) {
    timer.alarm.set(scheduler.nowMs() + timer.intervalMs);
    timer.callback();
  }
  const nvs = new Map();
  const Preference = {
    broken: false,
    get(domain, key) {
      if (Preference.broken) throw new Error("nvs get fail");
      return nvs.get(`${domain}/${key}`)?.slice(0);
    },
    set(domain, key, value) {
      if (!(value instanceof ArrayBuffer)) throw new Error("unsupported type");
      nvs.delete(`${domain}/${key}`);
      if (Preference.broken || key.length > 15) throw new Error("nvs set fail");
      nvs.set(`${domain}/${key}`, value.slice(0));
    },
  };
  return {
    Time: {
      get ticks() {
        return (FIRST_TICKS + scheduler.nowMs() - startMs) | 0;
      },
    },
    Timer,
    Preference,
    post,
    i2s: i2sTask(scheduler, post),
    host: air.attach(post),
    stall(ms) {
      busyUntilMs = scheduler.nowMs() + ms;
    },
  };
}

export function esp32Ports(
  air,
  { espNow = false, fullDuplex = false, wifi = { ssid: "net" } } = {},
) {
  const drivers = esp32Drivers(air);
  const { Time, Timer, Preference, i2s, host } = drivers;
  const clock = new TimerClock(Time, Timer);
  return {
    ...drivers,
    clock,
    audio: new RingAudio(i2s.rings, i2s.start, 8000, fullDuplex),
    storage: new PreferenceStorage(Preference),
    link: espNow
      ? new BroadcastLink(host.espNow, clock, addressOfMac(new host.WiFi({}).MAC))
      : new UdpLink(host.UDP, clock, new WifiStation(host.WiFi, clock, wifi)),
  };
}
