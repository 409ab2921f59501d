mod bad_input;
mod drawings;
mod exports;
mod findings;
mod flows;
mod generate;
mod installing;
mod investigations;
mod rules;
mod tables;
mod trees;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

struct Run {
    code: i32,
    out: String,
    err: String,
}

/// Runs in the folder of samples.
fn run(arguments: &[&str]) -> Run {
    run_with_input(arguments, b"")
}

fn run_with_input(arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_callscope"));
    command.args(arguments).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    Run {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

#[track_caller]
fn rows(arguments: &[&str]) -> Vec<Value> {
    let run = run(&[arguments, &["--format", "jsonl"]].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The named fields of each row, as a JSON array of arrays.
fn columns(rows: &[Value], names: &[&str]) -> Value {
    rows.iter()
        .map(|row| {
            names.iter().map(|name| row.get(name).unwrap_or_else(|| panic!("no {name}")).clone()).collect::<Value>()
        })
        .collect()
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
