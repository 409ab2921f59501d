//! Opens the window, where this build has one.

use super::arguments::WindowArguments;
use super::failure::Failure;

#[cfg(feature = "gui")]
pub fn run(arguments: WindowArguments) -> Result<(), Failure> {
    use clap::ValueEnum;

    use crate::capture::Input;
    use crate::gui::{Start, View, open};

    let unknown = |_| {
        Failure::Usage(format!(
            "There is no such view. The views are: {}.",
            View::ALL.map(|(_, title)| title.to_lowercase()).join(", ")
        ))
    };
    let view = arguments.view.map(|name| View::from_str(&name, true)).transpose().map_err(unknown)?.unwrap_or_default();
    // A mistyped command would otherwise open a window.
    if let Some(missing) = arguments.files.iter().find(|file| file.as_os_str() != "-" && !file.exists()) {
        return Err(crate::capture::OpenError::Missing(missing.display().to_string()).into());
    }
    let inputs = match arguments.files.into_iter().map(Input::from_argument).collect::<Vec<_>>() {
        inputs if !arguments.follow => inputs,
        inputs => match &inputs[..] {
            [only @ Input::Path(path)] if !only.is_pipe() => vec![Input::Followed(path.clone())],
            [_] => inputs,
            _ => return Err(Failure::Usage("--follow takes one file or one folder.".to_owned())),
        },
    };
    open(
        Start { inputs, call: arguments.call, view, keep_mb: arguments.keep_mb },
        &arguments.dictionary,
        &arguments.rules.rules,
        arguments.rules.no_builtin_rules,
    )
    .map_err(Failure::Failed)
}

#[cfg(not(feature = "gui"))]
pub fn run(_: WindowArguments) -> Result<(), Failure> {
    Err(Failure::Usage("This build has no window. Give a command; `callscope --help` lists them.".to_owned()))
}
