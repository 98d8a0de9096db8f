//! Forms that work without scripts.
//!
//! A form posts to a server function whose protocol is [`HtmlForm`], and whose result says what
//! happens [`Next`]. On a refusal, its page is rendered again in the same request, with what was
//! typed in [`FormState`].

mod decode;
mod fields;
mod next;
mod protocol;
mod state;

pub use fields::Fields;
pub use next::{Next, Question};
pub use protocol::HtmlForm;
pub use state::{FormState, Shown, form_state, query, shown_by};
