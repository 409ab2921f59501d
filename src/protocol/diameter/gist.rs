//! What matters most in a message, for the second line of its arrow.

use super::summary::{Answer, parties};
use super::syntax::*;
use super::{commands, fields, value};
use crate::protocol::mobile::gist_of;

/// The AVPs whose value says what a request is about: kinds of request, causes, media and rules.
#[rustfmt::skip]
const TELLING: [AvpId; 14] = [
    CC_REQUEST_TYPE, ACCOUNTING_RECORD_TYPE, ietf(273), ietf(295), ietf(30), tgpp(500), tgpp(520), tgpp(614),
    tgpp(616), tgpp(623), tgpp(703), tgpp(824), tgpp(1031), tgpp(1420),
];
const CHARGING_RULE_INSTALL: AvpId = tgpp(1001);
const CHARGING_RULE_REMOVE: AvpId = tgpp(1002);
const ERROR_MESSAGE: AvpId = ietf(281);

pub fn gist(message: &Message<'_>) -> String {
    let mut parts = Vec::new();
    if message.application != 0 {
        parts.push(commands::application(message.application).into_owned());
    }
    parts.extend(Answer::of(message).map(|answer| answer.to_string()));
    if message.is_request() {
        let (caller, called) = parties(message);
        parts.push(value::user(&caller).to_owned());
        parts.extend((!called.is_empty()).then(|| format!("to {}", value::user(&called))));
    }
    message.walk(&mut |avp, group| {
        let text = || value::meaning(avp, group).map(Into::into).or_else(|| value::text(avp)).unwrap_or_default();
        parts.push(match avp.id {
            id if message.is_request() && TELLING.contains(&id) => text().into_owned(),
            ORIGIN_HOST if message.application == 0 => text().into_owned(),
            SERVER_NAME | ERROR_MESSAGE if !message.is_request() => text().into_owned(),
            // One service can be refused in an answer that succeeds.
            RESULT_CODE if group.is_some() && avp.number() >= Some(3000) => text().into_owned(),
            CHARGING_RULE_INSTALL => "install rules".to_owned(),
            CHARGING_RULE_REMOVE => "remove rules".to_owned(),
            QCI => format!("QCI {}", text()),
            _ => return,
        });
    });
    fields::ue_addresses(message, &mut |address| parts.push(format!("UE {address}")));
    gist_of(parts)
}
