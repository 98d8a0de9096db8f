//! The fields that say whom a key or an SFTP account is for.

use domain::rejection::Rejection;
use registry::files::Mailbox;

use crate::pages::prelude::*;

domain::code_list! {
    Product { Agency = "agency", Publisher = "publisher", ThirdParty = "third-party" }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Owner {
    product: Option<Product>,
    owner: String,
}

impl Owner {
    /// An agency's staff are not shown these fields, and mean their own agency.
    pub fn mailbox(&self) -> Result<Mailbox, Rejection> {
        let at_owner = |rejection: Rejection| rejection.at("owner");
        Ok(match (self.product, visitor().own_agency()) {
            (None, Some(own_agency)) => Mailbox::Agency(own_agency),
            (None | Some(Product::Agency), _) => {
                Mailbox::Agency(self.owner.parse().map_err(at_owner)?)
            }
            (Some(Product::Publisher), _) => {
                Mailbox::Publisher(self.owner.parse().map_err(at_owner)?)
            }
            (Some(Product::ThirdParty), _) => Mailbox::ThirdParty(self.owner.trim().to_owned()),
        })
    }
}

#[component]
pub fn OwnerFields() -> impl IntoView {
    view! {
        <Field name="product" label=t("for") options=options("product", Product::ALL) />
        <Field name="owner" label=t("key-owner-hint") required=true />
    }
}
