//! What the index counts. None is a fault: each leaves the map and the routing as they are.

use kiwic_ingest::Reason;

pub(super) const UNTIED: Reason = Reason::remark(
    "address_untied",
    "address has no link of its street within 1 km; `kiwic search` finds it, but the street file lacks it",
);
pub(super) const NO_STREET: Reason = Reason::remark(
    "address_without_street",
    "address names no street; it is found by its house's name or else under its town, if it has either",
);
pub(super) const NUMBER_CUT: Reason = Reason::remark(
    "house_number_not_numeric",
    "house number is more than digits; `kiwic search` finds it whole, the street file has only its digits",
);
pub(super) const TEXT_CUT: Reason = Reason::remark(
    "search_text_shortened",
    "name or address is longer than the search index holds, and is shortened",
);
pub(super) const LEFT_OUT: Reason = Reason::remark(
    "search_index_left_out",
    "the disc has no search index of kiwic's",
);

/// Every reason under which the index counts something.
pub(crate) const REASONS: [Reason; 5] = [UNTIED, NO_STREET, NUMBER_CUT, TEXT_CUT, LEFT_OUT];
