# Who is in the fleet, and the rules of each talk group. Only "users" and "groups" are required.
# After a change, "keyup check fleet.yaml" says what Keyup understood.
version: 1
domain: fleet.example # ana's MCPTT ID is sip:ana@fleet.example
secrets: fleet.secrets.yaml # after adding a user, run: keyup keys fleet.yaml

codec: g722 # wideband; the server converts for whatever has only G.711
voice:
  level: auto # takes out hum, and makes quiet and loud talkers alike; or "as-is"
  repair: auto # sends voice again where packets are lost; or "off"
power: saving # an idle handset dozes, with its screen dark, and so lasts far longer; or "full"

# A type gives its keys to its users. A user's own key beats the type's.
types:
  crew: { priority: 10 } # 1 to 255; a higher priority overrides a lower one
  command: { priority: 100 }
  # An emergency outranks any priority. This one may declare none, and place no private call.
  guest: { receiveOnly: true, mayDeclare: [], mayCall: false }

users:
  ana: { type: crew }
  ben: { type: crew }
  cy: { type: command }
  dee: { type: guest }

# A handset starts in the first group that lists it. Flashed with no wifi or no server, it
# starts in the first off-network one.
groups:
  ops:
    members: [ana, ben, cy, dee]
    override: revoke # the overridden talker stops; "dual" lets both talk; or "none"
    queue: 8 # how many requests may wait; 0 denies them instead
    talkLimit: 30s
  field:
    members: [ana, ben, cy]
    mode: off-network # handset to handset, with no server

privateCalls:
  timeLimit: 5m # a call that somebody forgets to end keeps two people out of their group

# For real handsets: where "keyup serve" runs, and the network to join.
# server: ptt.local  # "keyup serve --host 0.0.0.0" answers to it; or a name in DNS, or an address
# wifi: { ssid: "My network" }  # put  wifi: { password: "..." }  in the secrets file
