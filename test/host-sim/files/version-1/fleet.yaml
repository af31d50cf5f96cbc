# Every key of the first release. Never edit these files: they stand for what users have stored.
version: 1
domain: hut.example
callTypes: [normal, emergency]
codec: pcma
timers: { T1: 2s, C101: 5 }
server: 192.0.2.10:5070
wifi: { ssid: Hut }
secrets: secrets.yaml
types:
  crew: { priority: 10, mayOverride: false }
users:
  ana: { type: crew, hear: both, mayChooseOverriding: true }
  ben: { priority: 120, audio: full-duplex }
  cy: { receiveOnly: true }
  truck: { radio: lmr }
groups:
  ops:
    members: [ana, ben, cy, truck]
    override: dual
    hear: overridden
    queue: 3
    talkLimit: 20s
    home: iwf
    filter: true
    gateway: { address: 192.0.2.20, port: 34001, localPort: 32001 }
  field: { members: [ana, ben], mode: off-network, multicast: 239.255.7.7 }
privateCalls:
  duplex: half
  override: dual
  queue: 1
  talkLimit: 10s
  overriddenAudioTo: [peer, recorder, cy]
