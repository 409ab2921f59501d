<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers a phone, answering the registrar's challenge. -->
<scenario name="register">
  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    To: "[name]" <sip:[user]@[domain]>
    Call-ID: [call_id]
    CSeq: [cseq] REGISTER
    Contact: <sip:[user]@[local_ip]:[local_port]>
    Expires: 3600
    User-Agent: Example Desk Phone (SIPp)
    Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, REFER, NOTIFY
    Supported: replaces, norefersub
    Content-Length: 0
  ]]></send>

  <recv response="401" auth="true"/>

  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[token].[cseq];rport
    Max-Forwards: 70
    From: "[name]" <sip:[user]@[domain]>;tag=[token]
    To: "[name]" <sip:[user]@[domain]>
    Call-ID: [call_id]
    CSeq: [cseq] REGISTER
    Contact: <sip:[user]@[local_ip]:[local_port]>
    Expires: 3600
    [authentication]
    User-Agent: Example Desk Phone (SIPp)
    Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, REFER, NOTIFY
    Supported: replaces, norefersub
    Content-Length: 0
  ]]></send>

  <recv response="200"/>
</scenario>
