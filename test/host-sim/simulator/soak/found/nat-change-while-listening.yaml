# ana's NAT changes address while she listens, when she probes seldom. She must still be reached.
version: 1
fleet:
  users:
    ana: { password: "24c592f0c66ef3de10f888462d7fc3d0", key: "21778a9ac5bbdee083ab5430d3a5355a" }
    ben: { password: "680272c28139c946c27ca993da0f2965", key: "be8941c9104922674a40c9eae2a6c892" }
  groups:
    yard: { members: [ana, ben] }
seed: 100595
duration: 18.56s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1.7s, press: ben }
  - { at: 4.669s, nat: ana }
  - { at: 17.86s, call: [ben, ana] }
