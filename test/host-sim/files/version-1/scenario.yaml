version: 1
fleet: fleet.yaml
seed: 7
duration: 9s
network: { delay: 5ms, jitter: 2ms, loss: 0%, burst: 2, duplicate: 1%, bunch: 0ms, range: 300m }
voices: { ana: { tone: 700 }, ben: ../../../../host-sim/examples/speech/report.wav }
steps:
  - { at: 1s, volume: { cy: 9 }, drift: { ana: 200ppm }, move: { ana: [0, 250] } }
  - { at: 2s, press: ana, say: ../../../../host-sim/examples/speech/copy.wav }
  - {
      at: 2.6s,
      expect: { talking: [ana], queued: [], hears: { cy: [ana] }, shows: { cy: listening } },
    }
  - { at: 3s, release: ana, choose: { ana: overriding }, tap: { cy: up } }
  - { at: 3.5s, call: [ana, ben] }
  - { at: 4s, hangUp: ana, callType: { ben: emergency }, select: { ben: field } }
  - { at: 5s, cut: [cy], block: [ana, server], stall: 100ms, network: { loss: 5% } }
  - { at: 6s, restore: [cy], unblock: [ana, server], roam: { ana: 200ms } }
  - { at: 7s, restart: [cy, server, iwf] }
