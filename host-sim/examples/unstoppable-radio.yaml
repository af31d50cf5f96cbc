# A crew on a legacy radio is overridden, and cannot be told so. It goes on transmitting; the
# listeners hear the commander, and the floor goes back to the radio when the commander stops.
# Change `override` to `revoke` and the IWF holds the radio's voice back instead.
version: 1
fleet:
  users:
    engine-4: { priority: 10, radio: lmr }
    commander: { priority: 200 }
    medic: { priority: 10 }
    dispatch: { priority: 100, hear: both }
  groups:
    fireground: { members: [engine-4, commander, medic, dispatch], override: dual }
steps:
  # The radio transmits the moment it is keyed, and the IWF asks for the floor in its name.
  - { at: 2s, press: engine-4, say: speech/report.wav }
  - { at: 3.4s, expect: { talking: [engine-4], hears: { medic: [engine-4] } } }

  # The commander is granted with the dual floor bit. Nobody is sent a Floor Revoke.
  - { at: 3.5s, press: commander, say: speech/evacuate.wav }
  - at: 4.6s
    expect:
      talking: [engine-4, commander]
      hears: { engine-4: [], medic: [commander], dispatch: [engine-4, commander] }

  # The floor goes back, and the radio is heard live again.
  - { at: 5.8s, release: commander }
  - { at: 7s, expect: { talking: [engine-4], hears: { medic: [engine-4], commander: [engine-4] } } }
  - { at: 9.3s, release: engine-4 }

  # Unkeyed, the radio hears the handsets.
  - { at: 10s, press: medic, say: speech/copy.wav }
  - { at: 11s, expect: { hears: { engine-4: [medic] } } }
  - { at: 12.2s, release: medic }
