<?xml version="1.0" encoding="UTF-8"?>
<!-- Rings until cancelled. The CANCEL carries one Via, so the two of the
     INVITE are kept for the 487. -->
<scenario name="callee rings">
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Via:" occurrence="1" regexp=".*" assign_to="proxy_via"/>
      <ereg search_in="hdr" header="Via:" occurrence="2" regexp=".*" assign_to="caller_via"/>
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

  <recv request="CANCEL"/>

  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[token]
    Call-ID: [call_id]
    [last_CSeq:]
    Server: Example PBX (SIPp)
    Content-Length: 0
  ]]></send>

  <pause milliseconds="20"/>

  <send retrans="500"><![CDATA[
    SIP/2.0 487 Request Terminated
    Via:[$proxy_via]
    Via:[$caller_via]
    [last_From:]
    [last_To:];tag=[token]
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Server: Example PBX (SIPp)
    Content-Length: 0
  ]]></send>

  <recv request="ACK"/>
</scenario>
