//! Why a turn restriction is not applied, whatever its source.

use crate::Reason;

pub(crate) const INCOMPLETE: Reason = Reason::fault(
    "restriction_incomplete",
    "restriction lacks a member, or names one that is not in the sources, and is left out",
);
pub(crate) const MALFORMED: Reason = Reason::fault(
    "restriction_malformed",
    "restriction has an unknown kind or too many members and is left out",
);
pub(crate) const NOT_FOR_CARS: Reason = Reason::remark(
    "restriction_not_for_cars",
    "restriction does not keep a car from turning and is left out",
);
pub(crate) const TIMED_APPLIED: Reason = Reason::remark(
    "restriction_timed_always",
    "restriction holds only at certain times and is taken to hold always",
);
pub(crate) const TIMED_IGNORED: Reason = Reason::remark(
    "restriction_timed_never",
    "restriction holds only at certain times and is left out",
);
pub(super) const OFF_NETWORK: Reason = Reason::remark(
    "restriction_off_network",
    "restriction demands a turn from or onto a road that is not drivable or not kept, and is left out",
);
pub(super) const DISCONNECTED: Reason = Reason::fault(
    "restriction_disconnected",
    "restriction's roads do not meet as it says; it is left out",
);
pub(super) const AGAINST_ONE_WAY: Reason = Reason::fault(
    "restriction_against_one_way",
    "restriction demands a turn against a one-way road and is left out",
);
pub(super) const TOO_COMPLEX: Reason = Reason::remark(
    "restriction_too_complex",
    "restriction needs more links at a junction than the format holds and is left out",
);
