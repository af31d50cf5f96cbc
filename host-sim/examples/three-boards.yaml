# Each of the three boards, worked by its own buttons.
version: 1
fleet:
  users:
    ana: { priority: 10, board: esp32s3 }
    ben: { priority: 10, board: m5atom_s3r_echo_base }
    chief: { priority: 200, board: m5stack_cores3 }
  groups:
    ops: { members: [ana, ben, chief] }
    stores: { members: [ana, ben, chief] }
steps:
  # The plain board has only its light to say that it must wait.
  - { at: 2s, press: chief }
  - { at: 3s, press: ana }
  - { at: 3.5s, expect: { talking: [chief], light: { ana: queued } } }
  - { at: 4s, release: ana }
  # Two taps and a hold on its BOOT button, and it outranks the chief.
  - { at: 5s, gesture: { ana: emergency } }
  - { at: 7.5s, expect: { talking: [chief], light: { ana: own-emergency } } }
  - { at: 8s, press: ana }
  - { at: 9s, expect: { talking: [ana], shows: { chief: overridden }, light: { ana: talking } } }
  - { at: 10s, release: [ana, chief] }
  - { at: 11s, gesture: { ana: end-emergency } }
  # A locked CoreS3 does not talk in a pocket, and the AtomS3R's taps do not key the group.
  - { at: 13s, gesture: { chief: lock } }
  - { at: 15s, press: chief, gesture: { ben: menu } }
  - { at: 16s, expect: { talking: [], light: { ana: idle } } }
