# Ana reports, Ben is queued behind her, and the commander cuts in. Dee only listens: play dee.wav.
version: 1
fleet:
  codec: g722
  power: saving
  voice: { level: auto, repair: auto }
  types:
    crew: { priority: 10 }
    commander: { priority: 200 }
  users:
    ana: { type: crew }
    ben: { type: crew }
    dee: { type: crew }
    chief: { type: commander }
  groups:
    river: { members: [ana, ben, dee, chief] }
steps:
  - { at: 2s, press: ana, say: speech/report.wav }
  - { at: 3s, expect: { talking: [ana], hears: { ben: [ana], dee: [ana], chief: [ana] } } }

  # Ben has the same rank as Ana, so he waits, and goes on hearing her.
  - { at: 4s, press: ben, say: speech/reply.wav }
  - { at: 5s, expect: { talking: [ana], queued: [ben], hears: { ben: [ana] } } }

  # The chief outranks them both. Ana loses the floor in mid-sentence.
  - { at: 6.5s, press: chief, say: speech/evacuate.wav }
  - at: 7.8s
    expect:
      talking: [chief]
      queued: [ben]
      shows: { ana: overridden }
      hears: { ana: [chief], ben: [chief], dee: [chief] }
  - { at: 8s, release: ana }

  # Ben has kept his place in the queue.
  - { at: 9s, release: chief }
  - { at: 10.5s, expect: { talking: [ben], queued: [], hears: { ana: [ben], dee: [ben] } } }
  - { at: 11.6s, release: ben }
  - { at: 12s, expect: { talking: [], hears: { dee: [] } } }
