<?xml version="1.0" encoding="UTF-8"?>
<!-- Rings for two seconds, answers, and hangs up after the time given by -d. -->
<scenario name="callee answers">
  <recv request="INVITE" rrs="true">
    <action>
      <ereg search_in="hdr" header="From:" regexp=".*" assign_to="caller"/>
    </action>
  </recv>

  <send><![CDATA[
    SIP/2.0 100 Trying
    [last_Via:]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <pause milliseconds="120"/>

  <send><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=[token]
    Call-ID: [call_id]
    [last_CSeq:]
    Server: Example PBX (SIPp)
    Contact: <sip:[user]@[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>

  <pause milliseconds="2000"/>

  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=[token]
    Call-ID: [call_id]
    [last_CSeq:]
    Server: Example PBX (SIPp)
    Contact: <sip:[user]@[local_ip]:[local_port]>
    Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, REFER, NOTIFY
    Supported: replaces, norefersub
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- [session] 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [voice_port] RTP/AVP 8 101
    a=rtpmap:8 PCMA/8000
    a=rtpmap:101 telephone-event/8000
    a=fmtp:101 0-15
    a=ptime:20
    a=sendrecv
  ]]></send>

  <recv request="ACK"/>
  <pause/>

  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].bye;rport
    Max-Forwards: 70
    [routes]
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    To:[$caller]
    Call-ID: [call_id]
    CSeq: 1 BYE
    User-Agent: Example PBX (SIPp)
    Reason: Q.850;cause=16;text="Normal call clearing"
    Content-Length: 0
  ]]></send>

  <recv response="200"/>
</scenario>
