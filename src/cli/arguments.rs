//! Every command and flag. Scripts rely on these, so add freely and rename nothing.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::base::time::Span;
use crate::media::DEFAULT_BUFFER;

const EXAMPLES: &str = "\
Open a capture in the window:
  callscope trace.pcapng

Watch a server's traffic as it happens:
  ssh HOST 'tcpdump -U -w - not port 22' | callscope -

Say why calls failed:
  callscope findings trace.pcapng --filter 'outcome == failed'

The exit code is 0 when the input was read, 1 when something could not be read or written, and 2 for wrong usage.";

/// Investigates SIP, IMS and VoLTE captures. With no command it opens the window.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_long_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub window: WindowArguments,
}

#[derive(Args)]
pub struct WindowArguments {
    /// Captures to open, merged by time; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Go on reading as the file grows. A folder stands for its rotating files, and a pipe is always followed
    #[arg(short, long, requires = "files")]
    pub follow: bool,
    /// Keep only the newest so many megabytes of live input [default: 250, or as last chosen in the window]
    #[arg(long, value_name = "MB", requires = "files", value_parser = clap::value_parser!(u32).range(1..))]
    pub keep_mb: Option<u32>,
    /// Select this call
    #[arg(long, value_name = "N", requires = "files", value_parser = clap::value_parser!(u64).range(1..))]
    pub call: Option<u64>,
    /// Start in this view
    #[arg(long, value_name = "NAME")]
    pub view: Option<String>,
    /// A file with Diameter AVPs of your own; may be repeated
    #[arg(long, value_name = "FILE")]
    pub dictionary: Vec<PathBuf>,
    #[command(flatten)]
    pub rules: RuleArguments,
}

#[derive(Args, Default)]
pub struct RuleArguments {
    /// A TOML file with rules that join records into calls, added to the built-in ones; may be repeated
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Leave out the built-in rules
    #[arg(long)]
    pub no_builtin_rules: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count frames, messages and calls, and say what was skipped
    Summary(TableArguments),
    /// List every message, with retransmissions and copies
    Messages(TableArguments),
    /// Decode one frame layer by layer
    Layers {
        /// The frame's number, counted from 1
        #[arg(long, value_name = "N")]
        frame: u64,
        #[command(flatten)]
        table: TableArguments,
    },
    /// List records: one conversation of one protocol on one hop
    Records(TableArguments),
    /// List calls, registrations and other conversations by start time
    Calls(TableArguments),
    /// List the links that join records into calls, each with its rule and evidence
    Links(TableArguments),
    /// List media streams with their loss, jitter and MOS
    Streams {
        #[command(flatten)]
        table: TableArguments,
        #[command(flatten)]
        buffer: Buffer,
    },
    /// Say what went wrong in each call, the root cause first
    Findings {
        #[command(flatten)]
        table: TableArguments,
        #[command(flatten)]
        buffer: Buffer,
    },
    /// Write calls as a capture, a report, a database, a table, audio or a SIPp scenario
    Export(super::export::ExportArguments),
    /// Draw calls into a file
    #[command(subcommand)]
    Draw(super::draw::Subject),
    /// Write a capture from scenarios: one call, or a load of many
    Generate(super::generate::GenerateArguments),
    /// List nodes, with the roles that their behaviour shows
    Nodes(NodeArguments),
    /// List signalling flows: the paths that messages take, and how many take each
    Flows {
        #[command(flatten)]
        table: TableArguments,
        /// Count many handsets as one node, as the graph does
        #[arg(long)]
        fold: bool,
    },
    /// List the IMS procedures that calls follow: set-up, re-INVITE, registration, release and so on
    Procedures(TableArguments),
    /// List the nodes of the prefix tree of message sequences
    Tree(super::tree::Arguments),
    /// List indicators: answer ratio, delays, failures and more
    Kpis(super::kpis::Arguments),
    /// List the fields that filters can use
    Fields {
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    Manual {
        #[arg(short, long, value_name = "FOLDER")]
        output: PathBuf,
    },
}

/// What to read, and which of its calls to use.
#[derive(Args, Default)]
pub struct Source {
    /// Captures in pcap or pcapng, plain, gzip or zstd, merged by time; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Text to search for, or an expression such as 'status >= 400'
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub filter: Option<String>,
    /// Only this call; may be repeated
    #[arg(long, value_name = "N")]
    pub call: Vec<u64>,
    /// A hosts or CSV file that names nodes
    #[arg(long, value_name = "FILE")]
    pub names: Option<PathBuf>,
    /// A TOML file that names further Diameter AVPs; may be repeated
    #[arg(long, value_name = "FILE")]
    pub dictionary: Vec<PathBuf>,
    /// A number that SRVCC transfers are sent to; may be repeated
    #[arg(long, value_name = "NUMBER")]
    pub stn_sr: Vec<String>,
    #[command(flatten)]
    pub thresholds: super::findings::ThresholdFlags,
    #[command(flatten)]
    pub rules: RuleArguments,
}

#[derive(Args)]
pub struct TableArguments {
    #[command(flatten)]
    pub source: Source,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Buffer {
    /// The size of the receiver's buffer in milliseconds [default: 100]
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    buffer_ms: Option<u16>,
}

impl Buffer {
    pub fn span(&self) -> Span {
        self.buffer_ms.map_or(DEFAULT_BUFFER, |millis| Span::from_millis(millis.into()))
    }
}

#[derive(Args)]
pub struct NodeArguments {
    #[command(flatten)]
    pub table: TableArguments,
    /// Give a node this role in place of the inferred ones; may be repeated
    #[arg(long, value_name = "NODE=ROLE")]
    pub role: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    /// Aligned columns, with times in UTC
    #[default]
    Table,
    Csv,
    /// One JSON object a line
    Jsonl,
}
