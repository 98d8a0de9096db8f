//! The fields that say whom a key or an SFTP account is for.

use domain::ids::AgencyCode;
use domain::rejection::Rejection;
use registry::accounts::keys::Holder;
use registry::files::Mailbox;

use crate::pages::prelude::*;

domain::code_list! {
    Product { Agency = "agency", Publisher = "publisher", ThirdParty = "third-party", Label = "label" }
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
            (Some(Product::Label), _) => {
                return Err(Rejection::generic(t("labels-send-no-files")).at("product"));
            }
        })
    }

    /// For a key. An agency's goes through the hub, if one is given.
    pub fn holder(&self, hub: Option<AgencyCode>) -> Result<Holder, Rejection> {
        if self.product == Some(Product::Label) {
            return Ok(Holder::Label(self.owner.trim().to_owned()));
        }
        Ok(match self.mailbox()? {
            Mailbox::Agency(agency) if hub.is_some() => Holder::agencies(&[agency], hub),
            mailbox => mailbox.holder(),
        })
    }
}

#[component]
pub fn OwnerFields(#[prop(optional)] is_for_files: bool) -> impl IntoView {
    let products = Product::ALL
        .iter()
        .filter(|product| !(is_for_files && **product == Product::Label));
    view! {
        <Field name="product" label=t("for") options=options("product", products) />
        <Field name="owner" label=t("key-owner-hint") required=true />
    }
}
