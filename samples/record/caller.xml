<?xml version="1.0" encoding="UTF-8"?>
<!-- Places one call and answers a challenge if one comes. With the
     variable "cancel" set, gives up while it rings. -->
<scenario name="caller">
  <Global variables="cancel"/>

  <send retrans="500"><![CDATA[
    INVITE sip:[peer] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    To: "[peer_name]" <sip:[peer]>
    Call-ID: [call_id]
    CSeq: [cseq] INVITE
    Contact: <sip:[user]@[local_ip]:[local_port]>
    User-Agent: Example Desk Phone (SIPp)
    Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, REFER, NOTIFY
    Supported: replaces, norefersub
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- [session] 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [voice_port] RTP/AVP 8 0 9 101
    a=rtpmap:8 PCMA/8000
    a=rtpmap:0 PCMU/8000
    a=rtpmap:9 G722/8000
    a=rtpmap:101 telephone-event/8000
    a=fmtp:101 0-15
    a=ptime:20
    a=sendrecv
  ]]></send>

  <recv response="100" optional="true" next="proceeding"/>
  <recv response="407" auth="true"/>

  <send><![CDATA[
    ACK sip:[peer] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    [last_To:]
    Call-ID: [call_id]
    CSeq: [cseq] ACK
    Content-Length: 0
  ]]></send>

  <send retrans="500"><![CDATA[
    INVITE sip:[peer] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    To: "[peer_name]" <sip:[peer]>
    Call-ID: [call_id]
    CSeq: [cseq] INVITE
    Contact: <sip:[user]@[local_ip]:[local_port]>
    [authentication]
    User-Agent: Example Desk Phone (SIPp)
    Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, REFER, NOTIFY
    Supported: replaces, norefersub
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- [session] 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [voice_port] RTP/AVP 8 0 9 101
    a=rtpmap:8 PCMA/8000
    a=rtpmap:0 PCMU/8000
    a=rtpmap:9 G722/8000
    a=rtpmap:101 telephone-event/8000
    a=fmtp:101 0-15
    a=ptime:20
    a=sendrecv
  ]]></send>

  <recv response="100"/>

  <label id="proceeding"/>
  <recv response="486" optional="true" next="failed"/>
  <recv response="180" test="cancel" next="give-up"/>
  <recv response="200" rrs="true"/>

  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].ack;rport
    Max-Forwards: 70
    [routes]
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    [last_To:]
    Call-ID: [call_id]
    CSeq: [cseq] ACK
    User-Agent: Example Desk Phone (SIPp)
    Content-Length: 0
  ]]></send>

  <nop><action><log message="answered"/></action></nop>
  <recv request="BYE"/>

  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    [last_CSeq:]
    User-Agent: Example Desk Phone (SIPp)
    Content-Length: 0
  ]]></send>

  <nop next="done"/>

  <label id="give-up"/>
  <pause milliseconds="3000"/>

  <send retrans="500"><![CDATA[
    CANCEL sip:[peer] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    To: "[peer_name]" <sip:[peer]>
    Call-ID: [call_id]
    CSeq: [cseq] CANCEL
    User-Agent: Example Desk Phone (SIPp)
    Content-Length: 0
  ]]></send>

  <recv response="200"/>
  <recv response="487"/>

  <label id="failed"/>

  <send><![CDATA[
    ACK sip:[peer] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    [last_To:]
    Call-ID: [call_id]
    CSeq: [cseq] ACK
    Content-Length: 0
  ]]></send>

  <label id="done"/>
  <pause milliseconds="100"/>
</scenario>
