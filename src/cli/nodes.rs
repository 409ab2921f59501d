//! The command `nodes`.

use serde_json::json;

use super::arguments::{Format, NodeArguments};
use super::failure::Failure;
use super::load::load;
use super::output::{Cell, Output};
use crate::analysis::roles::{Finding, NodeRole, Overrides, Roles};
use crate::query::Level;
use crate::record::{NodeId, Repeat};

pub fn run(arguments: &NodeArguments) -> Result<(), Failure> {
    let overrides = Overrides(arguments.role.iter().map(|text| choice(text)).collect::<Result<_, _>>()?);
    let loaded = load(&arguments.table.source)?;
    let model = loaded.model();
    if let Some(unknown) = overrides.0.keys().find(|&text| model.nodes.all.iter().all(|node| node.to_string() != *text))
    {
        return Err(Failure::Usage(format!("There is no node {unknown}. Write it as in the column `node`.")));
    }
    let roles = Roles::infer(model).with(&overrides, &model.nodes.all);
    // Roles are told from the whole capture, and messages are counted among the chosen ones.
    let mut counts = vec![[0_usize; 2]; model.nodes.all.len()];
    let chosen = loaded.chosen(Level::Message)?;
    for &id in model.order.iter().filter(|id| chosen[id.index()]) {
        let (src, dst) = model.ends(id);
        let weight = usize::from(model.placement(id).repeat != Some(Repeat::Duplicate));
        counts[src.index()][0] += weight;
        counts[dst.index()][1] += weight;
    }
    let names = &["name", "node", "roles", "sent", "received", "addresses", "evidence"];
    let mut output = Output::new(arguments.table.format, names)?;
    for (at, (node, [sent, received])) in model.nodes.all.iter().zip(counts).enumerate() {
        let profile = &roles[NodeId::at(at)];
        if sent + received == 0 && loaded.is_narrowed() {
            continue;
        }
        let name = loaded.columns.names.of(node).or(profile.name.as_deref());
        output.row(&[
            name.map_or_else(|| node.to_string(), str::to_owned).into(),
            node.to_string().into(),
            profile.roles.iter().map(|finding| finding.role.name()).collect::<Vec<_>>().into(),
            sent.into(),
            received.into(),
            node.addresses().into(),
            evidence(&profile.roles, arguments.table.format),
        ])?;
    }
    Ok(output.finish()?)
}

fn choice(text: &str) -> Result<(String, String), Failure> {
    let known = text.split_once('=').filter(|(_, role)| NodeRole::named(role).is_some());
    known.map(|(node, role)| (node.trim().to_owned(), role.to_owned())).ok_or_else(|| {
        let names: Vec<_> = NodeRole::ALL.iter().map(|role| role.name()).collect();
        Failure::Usage(format!("--role takes NODE=ROLE, not `{text}`. The roles are {}.", names.join(", ")))
    })
}

fn evidence(findings: &[Finding], format: Format) -> Cell<'static> {
    let all =
        findings.iter().flat_map(|finding| finding.evidence.iter().map(|evidence| (finding.role.name(), evidence)));
    let entries = all.map(|(role, evidence)| match format {
        Format::Jsonl => {
            json!({ "role": role, "text": evidence.to_string(), "frame": evidence.frame.map(|frame| frame.number()) })
        }
        Format::Table | Format::Csv => json!(format!("{role}: {evidence}")),
    });
    entries.collect::<Vec<_>>().into()
}
