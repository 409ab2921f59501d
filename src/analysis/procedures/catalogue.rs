//! The 20 procedures of the IMS traffic model.

macro_rules! procedures {
    ($($procedure:ident $name:literal $title:literal,)*) => {
        /// In the order of their numbers in the model.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Procedure { $($procedure),* }

        impl Procedure {
            /// The lower-case name that scripts see.
            pub fn name(self) -> &'static str {
                match self { $(Procedure::$procedure => $name),* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Procedure::$procedure => $title),* }
            }
        }
    };
}

procedures! {
    BasicSetup "basic-setup" "Session set-up",
    ReinviteNewCodec "reinvite-new-codec" "Re-INVITE, new codec",
    ReinviteWithinResources "reinvite-within-resources" "Re-INVITE, same resources",
    ReinviteFailed "reinvite-failed" "Re-INVITE that fails",
    FirstRegistration "first-registration" "First registration",
    Reregistration "reregistration" "Re-registration",
    DeregistrationByUser "deregistration-by-user" "De-registration by the user",
    DeregistrationOnTimeout "deregistration-on-timeout" "De-registration on timeout",
    DeregistrationByHss "deregistration-by-hss" "De-registration by the HSS",
    DeregistrationByService "deregistration-by-service" "De-registration by a service",
    ReleaseByUser "release-by-user" "Release by the user",
    ReleaseByPcscf "release-by-pcscf" "Release by the network",
    CallerGivesUp "caller-gives-up" "Caller gives up",
    NoResources "no-resources" "Caller gets no resources",
    FarEndFailure "far-end-failure" "Failure further on",
    CalleeRejects "callee-rejects" "Callee rejects",
    RedirectionToCircuit "redirection-to-circuit" "Redirection to the circuit domain",
    RedirectionWithinIms "redirection-within-ims" "Redirection by a server",
    RedirectionByPcscf "redirection-by-pcscf" "Redirection by the P-CSCF",
    RedirectionByUe "redirection-by-ue" "Redirection by the callee",
}

impl Procedure {
    /// Its number in the model, from 1 to 20.
    pub fn number(self) -> usize {
        self as usize + 1
    }
}
