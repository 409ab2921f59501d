<?xml version="1.0" encoding="UTF-8"?>
<!-- Turns the call down. -->
<scenario name="callee is busy">
  <recv request="INVITE"/>

  <send><![CDATA[
    SIP/2.0 100 Trying
    [last_Via:]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <pause milliseconds="150"/>

  <send retrans="500"><![CDATA[
    SIP/2.0 486 Busy Here
    [last_Via:]
    [last_From:]
    [last_To:];tag=[token]
    Call-ID: [call_id]
    [last_CSeq:]
    Server: Example PBX (SIPp)
    Reason: Q.850;cause=17
    Content-Length: 0
  ]]></send>

  <recv request="ACK"/>
</scenario>
