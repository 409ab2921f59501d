<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <!-- Every system knows pcap, but not all know pcapng. -->
  <mime-type type="application/x-pcapng">
    <comment>Packet capture (pcapng)</comment>
    <glob pattern="*.pcapng"/>
    <glob pattern="*.pcapng.gz"/>
    <glob pattern="*.pcapng.zst"/>
    <magic>
      <match type="big32" offset="0" value="0x0a0d0d0a">
        <match type="big32" offset="8" value="0x1a2b3c4d"/>
        <match type="little32" offset="8" value="0x1a2b3c4d"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/vnd.tcpdump.pcap">
    <glob pattern="*.pcap.gz"/>
    <glob pattern="*.pcap.zst"/>
  </mime-type>
  <mime-type type="application/x-callscope-investigation">
    <comment>Callscope investigation</comment>
    <icon name="callscope"/>
    <glob pattern="*.callscope"/>
  </mime-type>
</mime-info>
