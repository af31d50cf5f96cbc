# One call, in virtual time. "keyup run scenario.yaml --out out" runs it, and out/report.html shows it.
version: 1
fleet: fleet.yaml
seed: 1 # the same seed gives the same run
network: { delay: 10ms, jitter: 5ms, loss: 0% } # each radio hop, one way

# Each microphone picks up a tone of its own, unless you give it a WAV file:
# voices:
#   ana: ana.wav

# Handsets power on at 0s and have joined their group by 2s.
steps:
  # The floor is free, so ana gets it.
  - { at: 2s, press: ana }
  - { at: 2.9s, expect: { talking: [ana], hears: { dee: [ana] } } }

  # ben has the same priority, so he waits.
  - { at: 3s, press: ben }
  - { at: 3.9s, expect: { queued: [ben], shows: { ben: queued } } }

  # cy outranks ana, and overrides her.
  - { at: 4s, press: cy }
  - at: 4.9s
    expect:
      talking: [cy]
      shows: { ana: overridden }
      hears: { dee: [cy] }
  - { at: 5s, release: ana }

  # When cy lets go, it is ben's turn.
  - { at: 6s, release: cy }
  - { at: 6.9s, expect: { talking: [ben], queued: [], hears: { dee: [ben] } } }
  - { at: 7s, release: ben }
  - { at: 8s, expect: { talking: [], shows: { dee: idle } } }
