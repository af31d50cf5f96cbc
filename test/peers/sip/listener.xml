<?xml version="1.0" encoding="UTF-8"?>
<!-- A SIP phone that knows nothing of MCPTT: it registers as ana, dials ops, listens and leaves. -->
<scenario name="listener">
  <send retrans="500"><![CDATA[
    REGISTER sip:[remote_ip]:[remote_port] SIP/2.0
    v: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    f: sip:ana@[remote_ip];tag=r
    t: sip:ana@[remote_ip]
    i: [call_id]
    CSeq: 1 REGISTER
    l: 0

  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:[remote_ip]:[remote_port] SIP/2.0
    v: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    f: sip:ana@[remote_ip];tag=r
    t: sip:ana@[remote_ip]
    i: [call_id]
    CSeq: 2 REGISTER
    m: sip:ana@[local_ip]:[local_port]
    [authentication]
    l: 0

  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
    INVITE sip:ops@[remote_ip]:[remote_port] SIP/2.0
    v: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    f: sip:ana@[remote_ip];tag=i
    t: sip:ops@[remote_ip]:[remote_port]
    i: [call_id]
    CSeq: 3 INVITE
    m: sip:ana@[local_ip]:[local_port]
    [authentication]
    c: application/sdp
    l: [len]

    v=0
    o=ana 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 9 8 101
    a=rtpmap:101 telephone-event/8000
  ]]></send>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="RTP/AVP 8[^0-9 ].*a=sendonly" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    v: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [last_From:]
    [last_To:]
    i: [call_id]
    CSeq: 3 ACK
    l: 0

  ]]></send>
  <pause/>

  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    v: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [last_From:]
    [last_To:]
    i: [call_id]
    CSeq: 4 BYE
    [authentication]
    l: 0

  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
