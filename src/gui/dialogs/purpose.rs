//! What a file is asked for.

use crate::gui::order::Order;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Follow,
    SaveCapture,
    ImportNames,
    AddDictionary,
    LoadRules,
    SaveRules,
    SaveInvestigation,
    /// For the pair at this place in the open rule.
    MappingTable(usize),
    Export(Order),
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Purpose::Open => "Open a capture or an investigation",
            Purpose::Follow => "Follow a growing file, or a folder of rotating ones",
            Purpose::SaveCapture => "Save all frames",
            Purpose::ImportNames => "Import node names from a hosts or CSV file",
            Purpose::AddDictionary => "Add a Diameter dictionary",
            Purpose::LoadRules => "Load correlation rules",
            Purpose::SaveRules => "Save the correlation rules",
            Purpose::SaveInvestigation => "Save the investigation",
            Purpose::MappingTable(_) => "Choose a table of two columns",
            Purpose::Export(_) => "Save the export",
        }
    }

    /// What a file that is written may end in. Empty when one is read, since those are known by content.
    pub(super) fn extensions(self) -> &'static [&'static str] {
        match self {
            Purpose::Open | Purpose::Follow | Purpose::ImportNames | Purpose::AddDictionary => &[],
            Purpose::LoadRules | Purpose::MappingTable(_) => &[],
            Purpose::SaveCapture => &["pcapng", "pcap"],
            Purpose::SaveRules => &["toml"],
            Purpose::SaveInvestigation => &[crate::investigation::EXTENSION],
            Purpose::Export(order) => order.what.extensions(),
        }
    }
}
