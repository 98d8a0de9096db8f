//! What several pages are built from.

pub mod changes;
pub mod chart;
pub mod confirmation;
pub mod differences;
pub mod failure;
pub mod fields;
pub mod forms;
pub mod inline;
pub mod layout;
pub mod lists;
pub mod loaded;
pub mod merge_list;
pub mod navigation;
pub mod page;
pub mod paging;
pub mod search_form;
pub mod work_description;
pub mod works;
