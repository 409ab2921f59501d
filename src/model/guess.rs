//! What the traffic that is not decoded seems to be.

use std::collections::BTreeSet;

use super::Model;
use crate::capture::FrameId;
use crate::index::Fate;
use crate::packet::Skip;
use crate::protocol::read_from_layers;

/// Enough to meet every protocol that has a fair share.
const FRAMES_SAMPLED: usize = 500;

impl Model {
    /// A sentence, if any well-known port turns up.
    pub fn guess_at_undecoded(&self) -> Option<&str> {
        self.guess.get_or_init(|| self.sample_ports()).as_deref()
    }

    fn sample_ports(&self) -> Option<String> {
        let is_undecoded = |reason: Skip| matches!(reason, Skip::OtherUdp | Skip::OtherTcp | Skip::OtherSctp);
        let total: usize =
            self.skipped().iter().filter(|(reason, _)| is_undecoded(*reason)).map(|(_, frames)| frames).sum();
        let frames = self
            .index
            .fates
            .iter()
            .enumerate()
            .filter(|(_, fate)| matches!(fate, Fate::Skipped(reason) if is_undecoded(*reason)));
        let mut names = BTreeSet::new();
        for (frame, _) in frames.step_by(total / FRAMES_SAMPLED + 1) {
            let (dissection, _) = self.dissect_headers(FrameId::at(frame)).ok()?;
            let Some(transport) =
                dissection.layers().filter(|layer| ["udp", "tcp", "sctp"].contains(&layer.protocol)).last()
            else {
                continue;
            };
            for side in ["srcport", "dstport"] {
                let field = format!("{}.{side}", transport.protocol);
                read_from_layers(std::slice::from_ref(transport), &field, &mut |port| {
                    names.extend(port.parse().ok().and_then(usual_use))
                });
            }
        }
        let names: Vec<_> = names.into_iter().collect();
        (!names.is_empty()).then(|| format!("Going by its ports, what is not decoded includes {}.", names.join(", ")))
    }
}

fn usual_use(port: u16) -> Option<&'static str> {
    Some(match port {
        22 => "SSH",
        53 | 5353 => "DNS",
        67 | 68 | 546 | 547 => "DHCP",
        80 | 8080 => "HTTP",
        123 => "NTP",
        161 | 162 => "SNMP",
        500 | 4500 => "IKE",
        554 => "RTSP",
        1718..=1720 => "H.323",
        1812 | 1813 => "RADIUS",
        2000 => "Skinny",
        2123 => "GTPv1-C",
        2775 => "SMPP",
        2855 => "MSRP",
        3306 => "MySQL",
        3478 => "STUN or TURN",
        4569 => "IAX2",
        8805 => "PFCP",
        _ => return None,
    })
}
