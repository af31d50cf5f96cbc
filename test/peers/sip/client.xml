<?xml version="1.0" encoding="UTF-8"?>
<!-- An MCPTT client that registers as ana, joins ops asking for the floor, and leaves. -->
<scenario name="client">
  <send retrans="500"><![CDATA[
    REGISTER sip:fleet.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <sip:ana@fleet.example>;tag=r
    To: <sip:ana@fleet.example>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:ana@[local_ip]:[local_port]>;+g.3gpp.mcptt
    Content-Length: 0

  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:fleet.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <sip:ana@fleet.example>;tag=r
    To: <sip:ana@fleet.example>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Contact: <sip:ana@[local_ip]:[local_port]>;+g.3gpp.mcptt
    [authentication]
    Content-Length: 0

  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
    INVITE sip:mcptt@fleet.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: "Ana" <sip:ana@fleet.example>;tag=i
    To: <sip:mcptt@fleet.example>
    Call-ID: [call_id]
    CSeq: 3 INVITE
    Contact: <sip:ana@[local_ip]:[local_port]>;+g.3gpp.mcptt
    [authentication]
    Content-Type: multipart/mixed;boundary="next part"
    Content-Length: [len]

    --next part
    Content-Type: application/sdp

    v=0
    o=ana 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
    m=application [floor_port] udp MCPTT
    a=fmtp:MCPTT mc_queueing;mc_priority=99;mc_implicit_request

    --next part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <session-type>chat</session-type>
    <mcptt-request-uri type="Normal"><mcpttURI>sip:ops@fleet.example</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --next part--
  ]]></send>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="a=fmtp:MCPTT mc_queueing;mc_priority=10;" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 3 ACK
    Content-Length: 0

  ]]></send>
  <pause milliseconds="300"/>

  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 4 BYE
    [authentication]
    Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
