//! Why a frame gave no message.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Skip {
    // When several apply to one frame, the later in this list tells more and wins.
    NoData,
    KeepAlive,
    Repeated,
    NotIp,
    UnknownLink,
    OtherIp,
    OtherUdp,
    OtherTcp,
    OtherSctp,
    OtherSs7,
    Returned,
    Icmp,
    Incomplete,
    Cut,
    Malformed,
    OverLimit,
    Tls,
    Esp,
}

impl Skip {
    /// The name in `summary`, which scripts rely on.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn explanation(self) -> &'static str {
        self.words().1
    }

    pub fn is_encrypted(self) -> bool {
        matches!(self, Skip::Tls | Skip::Esp)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Skip::NoData => ("transport control", "Handshakes, acknowledgements and other packets that carry no data."),
            Skip::KeepAlive => ("keep-alive", "Blank lines and pings that hold a connection or a NAT binding open."),
            Skip::Repeated => ("repeated data", "Segments and fragments whose bytes had been captured before."),
            Skip::NotIp => ("not IP", "ARP, spanning tree and other traffic of the local link."),
            Skip::UnknownLink => ("unknown link type", "Captured on a kind of interface that Callscope cannot read."),
            Skip::OtherIp => ("other IP protocol", "Routing, multicast and other protocols beside UDP, TCP and SCTP."),
            Skip::OtherUdp => ("other UDP", "UDP that holds no protocol that Callscope decodes."),
            Skip::OtherTcp => {
                ("other TCP", "TCP that holds no protocol that Callscope decodes, or the tail of a missed message.")
            }
            Skip::OtherSctp => ("other SCTP", "SCTP that holds no protocol that Callscope decodes."),
            Skip::OtherSs7 => ("other SS7", "SS7 that holds no user part that Callscope decodes."),
            Skip::Returned => ("returned SS7", "Messages that SCCP could not deliver and sent back, with the cause."),
            Skip::Icmp => ("ICMP", "Pings and error reports. A message quoted in an error is not counted again."),
            Skip::Incomplete => ("incomplete fragment", "Parts of a packet whose beginning is not in the capture."),
            Skip::Cut => ("cut short", "The snap length cut the frame before its payload."),
            Skip::Malformed => ("malformed", "A header is too short or contradicts itself."),
            Skip::OverLimit => {
                ("over a limit", "Over 32 headers deep, or part of a message over 4 MB or packed over 100 times.")
            }
            Skip::Tls => {
                ("encrypted TLS", "TLS or DTLS. Capture on the server itself, or have it send HEP, to see inside.")
            }
            Skip::Esp => {
                ("encrypted ESP", "IPsec with a real cipher. Capture behind the gateway or P-CSCF to see inside.")
            }
        }
    }
}
