//! Reading and changing settings.

use domain::settings::{Definition, Settings, Source, Values};

use crate::db::audit::Topic;
use crate::db::locks;
use crate::db::session::allow_long_statements;
use crate::reference::Reference;
use crate::store::{allocation, refresh_works};
use crate::{Actor, Error, Registry, Result};

impl Registry {
    pub async fn setting_values(&self, actor: &Actor) -> Result<Values> {
        actor.administer()?;
        self.distrust_reference();
        Ok(self.reference().await?.values.clone())
    }

    /// Sets a value, or with `None` returns it to the inherited one. If stored keys depend on it,
    /// they are rebuilt in the same transaction, and changes to works wait meanwhile.
    pub async fn set_setting(
        &self,
        actor: &Actor,
        name: &str,
        source: Option<Source>,
        value: Option<&str>,
    ) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        let definition = Definition::named(name).map_err(|cause| Error::invalid("name", cause))?;
        allow_long_statements(&mut transaction).await?;
        // Two values that are each valid, such as the ends of the block, may not be valid together.
        sqlx::query!("SELECT FROM registry_state FOR UPDATE")
            .execute(&mut *transaction)
            .await?;
        let current = Reference::load(&mut transaction).await?;
        let values = current
            .values
            .with(definition, source, value)
            .map_err(|cause| Error::invalid("value", cause))?;
        let source_code = source.map(Source::code);
        sqlx::query!(
            "DELETE FROM settings WHERE name = $1 AND source IS NOT DISTINCT FROM $2",
            definition.name,
            source_code
        )
        .execute(&mut *transaction)
        .await?;
        if let Some(value) = values.custom(definition, source) {
            sqlx::query!(
                "INSERT INTO settings VALUES ($1, $2, $3)",
                definition.name,
                source_code,
                value
            )
            .execute(&mut *transaction)
            .await?;
        }
        let (before, after) = (
            current.values.effective(definition, source),
            values.effective(definition, source),
        );
        if before != after && definition.shapes_the_index() {
            refresh_works(&mut transaction, None).await?;
        }
        let start = *Settings::from_values(&values)
            .map_err(Error::Internal)?
            .allocation_block
            .start();
        if start != *current.rules.settings.allocation_block.start() {
            locks::stop_writers(&mut transaction).await?;
            allocation::restart_at(&mut transaction, start).await?;
        }
        let scope = source
            .map(|source| format!(" for {source}"))
            .unwrap_or_default();
        let event = format!(
            "changed {}{scope} from {before:?} to {after:?}",
            definition.name
        );
        self.commit_audited(transaction, actor, Topic::Setting, event)
            .await
    }
}
