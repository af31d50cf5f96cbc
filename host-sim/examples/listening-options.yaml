# Two talkers at once, and four listeners who each hear it differently. Play their WAV files.
version: 1
fleet:
  users:
    ana: { priority: 10 }
    commander: { priority: 200 }
    ben: { priority: 10 } # takes the group's setting
    cy: { priority: 10, hear: overridden }
    dee: { priority: 10, hear: both }
    eli: { priority: 10, hear: both, mayChooseOverriding: true }
  groups:
    ops: { members: [ana, commander, ben, cy, dee, eli], override: dual, hear: overriding }
voices:
  ana: speech/report.wav
  commander: speech/evacuate.wav
steps:
  - { at: 2s, press: ana }
  - { at: 4s, press: commander }
  - at: 5s
    expect:
      shows: { ana: talking-overridden, commander: talking }
      hears: { ben: [commander], cy: [ana], dee: [ana, commander], eli: [ana, commander] }

  # Both ask for the overriding talker alone. Only Eli may.
  - { at: 5.5s, choose: { dee: overriding, eli: overriding } }
  - { at: 7s, expect: { hears: { dee: [ana, commander], eli: [commander] } } }

  # The commander stops, and everyone hears Ana again.
  - { at: 8s, release: commander }
  - { at: 9.5s, expect: { hears: { ben: [ana], cy: [ana], dee: [ana], eli: [ana] } } }
  - { at: 10s, release: ana }
