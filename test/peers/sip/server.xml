<?xml version="1.0" encoding="UTF-8"?>
<!-- A server that takes a REGISTER and each PUBLISH as a call, and checks and accepts an INVITE as another. -->
<scenario name="server">
  <recv request="REGISTER" optional="true" next="register"/>
  <recv request="PUBLISH" optional="true" next="register"/>
  <recv request="INVITE">
    <action>
      <ereg regexp="\+g\.3gpp\.mcptt;\+g\.3gpp\.icsi-ref=.*icsi\.mcptt.;require;explicit" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="m=application [0-9]+ udp MCPTT..a=fmtp:MCPTT mc_queueing;mc_priority=10" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="session-type.chat.*mcpttURI.sip:ops@fleet\.example" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="Supported: timer|k: timer" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="mcptt-client-id..mcpttString.urn:uuid:" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:focus@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
    m=application [floor_port] udp MCPTT
    a=fmtp:MCPTT mc_priority=4
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE"/>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <label id="register"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Expires: 600
    Content-Length: 0

  ]]></send>
  <label id="end"/>
  <timewait milliseconds="300"/>
</scenario>
