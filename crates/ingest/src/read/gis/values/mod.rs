//! Single values: how they are spelled, bounded and told of.

pub(crate) mod code_page;
pub(crate) mod flaw;
pub(crate) mod limits;
pub(crate) mod numbers;
pub(crate) mod tag_list;
pub(crate) mod template;
pub(crate) mod value_list;
pub(crate) mod wording;
