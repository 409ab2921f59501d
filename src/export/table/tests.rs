use super::*;

fn written(format: TableFormat, text: &str) -> String {
    let mut out = Vec::new();
    let mut writer = TableWriter::begin(&mut out, format, &["a"]).unwrap();
    writer.row(&[text.into()]).unwrap();
    writer.finish().unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_spreadsheet_gets_no_formula_but_phone_numbers_stay() {
    for format in [TableFormat::Csv, TableFormat::Tabs] {
        for formula in ["=1", "@1", "+A1", "-1+2", "\t=A1"] {
            assert!(written(format, formula).starts_with("a\n'"), "{formula}");
        }
        assert_eq!(written(format, "+12025550101"), "a\n+12025550101\n");
    }
}

#[test]
fn no_format_carries_an_escape_code_and_json_loses_nothing() {
    let hostile = "\x1b[2J\u{9b}2J\x7f";
    for format in [TableFormat::Table, TableFormat::Csv, TableFormat::Jsonl] {
        assert!(!written(format, hostile).contains(|c: char| c.is_control() && c != '\n'));
    }
    let row: serde_json::Value = serde_json::from_str(&written(TableFormat::Jsonl, hostile)).unwrap();
    assert_eq!(row["a"], hostile);
}
