use rusqlite::types::ValueRef;
use serde_json::Value;

use super::{columns, rows, run};

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// Runs a command that writes `name`, and returns the file's path.
    #[track_caller]
    fn write(&self, arguments: &[&str], name: &str) -> String {
        let run = run(&[arguments, &["-o", &self.path(name)]].concat());
        assert_eq!(run.code, 0, "{}", run.err);
        self.path(name)
    }
}

#[test]
fn an_exported_call_has_the_same_messages_and_streams() {
    let (folder, files) = (Folder::new(), ["busy-call.pcap", "poor-audio.pcap", "--filter", "mos > 0"]);
    for name in ["call.pcapng", "call.pcap"] {
        let path = folder.write(&[&["export"], &files[..]].concat(), name);
        let tables = [("messages", ["time", "label", "src"]), ("streams", ["ssrc", "received", "rtcp_reports"])];
        for (table, names) in tables {
            let original = rows(&[table, "poor-audio.pcap"]);
            assert_eq!(columns(&rows(&[table, &path]), &names), columns(&original, &names));
        }
    }
}

#[test]
fn the_database_holds_what_the_commands_print() {
    let folder = Folder::new();
    let capture = folder.write(&["generate", "volte-call", "breakout"], "in.pcap");
    let database = rusqlite::Connection::open(folder.write(&["export", &capture], "calls.sqlite")).unwrap();
    for table in ["calls", "records", "messages", "links", "streams"] {
        let printed = rows(&[table, &capture]);
        let mut statement = database.prepare(&format!("SELECT * FROM {table}")).unwrap();
        assert!(statement.column_names().eq(printed[0].as_object().unwrap().keys()));
        let mut stored = statement.query([]).unwrap();
        for row in &printed {
            let stored = stored.next().unwrap().unwrap();
            for (name, value) in row.as_object().unwrap() {
                let is_same = match (stored.get_ref(name.as_str()).unwrap(), value) {
                    (ValueRef::Null, _) => value.is_null(),
                    (ValueRef::Integer(number), Value::Bool(holds)) => number == i64::from(*holds),
                    (ValueRef::Integer(number), _) => *value == number,
                    (ValueRef::Real(number), _) => (value.as_f64().unwrap() - number).abs() < 5e-7,
                    (ValueRef::Text(text), Value::String(printed)) => text == printed.as_bytes(),
                    (list, _) => serde_json::from_slice::<Value>(list.as_bytes().unwrap()).unwrap() == *value,
                };
                assert!(is_same, "{table}.{name}");
            }
        }
        assert!(stored.next().unwrap().is_none());
    }
}

#[test]
fn a_table_is_that_of_its_command_or_has_the_chosen_columns() {
    let (folder, read) = (Folder::new(), |path| std::fs::read_to_string(path).unwrap());
    let messages = folder.write(&["export", "busy-call.pcap", "--table", "messages"], "messages.csv");
    assert_eq!(read(messages), run(&["messages", "busy-call.pcap", "--format", "csv"]).out);
    let list = folder.write(&["export", "busy-call.pcap", "--columns", "caller,status,mos"], "list.jsonl");
    assert_eq!(read(list), "{\"caller\":\"+12025550103\",\"status\":486,\"mos\":null}\n");
}

#[test]
fn a_wrong_order_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    let cases: [(&[&str], &str, i32); 6] = [
        (&[], "call.zip", 2),
        (&["--side", "callee"], "call.html", 2),
        (&["--columns", "nonsense"], "call.csv", 2),
        (&["--record", "99"], "call.xml", 2),
        (&["--anonymise"], "call.wav", 2),
        (&["--filter", "status == 404"], "call.pcap", 1),
    ];
    for (flags, name, code) in cases {
        assert_eq!(
            run(&[&["export", "poor-audio.pcap", "-o", &folder.path(name)], flags].concat()).code,
            code,
            "{name}"
        );
    }
    assert_eq!(std::fs::read_dir(folder.0.path()).unwrap().count(), 0);
}

#[test]
fn no_anonymised_format_holds_a_number_an_address_or_a_name() {
    let folder = Folder::new();
    let secrets = [rows(&["calls", "poor-audio.pcap"])[0]["caller"].as_str().unwrap()[1..].to_owned(), {
        rows(&["messages", "poor-audio.pcap"])[0]["src"].as_str().unwrap().split(':').next().unwrap().to_owned()
    }];
    std::fs::write(folder.path("hosts"), format!("{} Headquarters\n", secrets[1])).unwrap();
    let exports = ["pcapng", "pcap", "html", "sqlite", "csv", "jsonl", "xml"].map(|ending| (&["export"][..], ending));
    let drawings = [&["draw", "ladder"][..], &["draw", "graph"], &["draw", "media"]].map(|command| (command, "svg"));
    for (command, ending) in exports.into_iter().chain(drawings) {
        let secrets_in = |flags: &[&str]| {
            let arguments =
                [command, &["poor-audio.pcap", "--names", &folder.path("hosts")], flags].concat().join("\n");
            let path = folder.write(&arguments.lines().collect::<Vec<_>>(), &format!("out.{ending}"));
            let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
            [&secrets[0], &secrets[1], "Headquarters", "poor-audio.pcap"]
                .iter()
                .filter(|it| text.contains(**it))
                .count()
        };
        assert!(secrets_in(&[]) > 0 && secrets_in(&["--anonymise"]) == 0, "{command:?} {ending}");
    }
}
