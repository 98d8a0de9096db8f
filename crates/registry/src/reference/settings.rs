//! Reading and changing settings.

use domain::settings::{Definition, Settings, Source, Values};
use sqlx::{Executor, PgConnection};

use super::ranges::require_no_range_within;
use crate::db::audit::{self, Topic};
use crate::db::locks;
use crate::db::session::allow_long_statements;
use crate::reference::Reference;
use crate::store::allocation;
use crate::store::index::Rebuild;
use crate::{Actor, Error, Registry, Result};

#[derive(Clone, Copy)]
struct SettingChange<'a> {
    definition: &'static Definition,
    source: Option<Source>,
    /// `None` returns the setting to the value that it inherits.
    value: Option<&'a str>,
}

impl SettingChange<'_> {
    fn applied_to(self, values: &Values) -> Result<Values> {
        let changed = values.with(self.definition, self.source, self.value);
        changed.map_err(|cause| Error::invalid("value", cause))
    }

    fn value_in(self, values: &Values) -> String {
        values.effective(self.definition, self.source).to_string()
    }

    /// The connection must be in a transaction.
    async fn store(self, connection: &mut PgConnection, actor: &Actor) -> Result<()> {
        let Self {
            definition, source, ..
        } = self;
        allow_long_statements(connection).await?;
        // Two values that are each valid, such as the ends of the block, may not be valid together.
        // This locks the row until the end.
        connection
            .execute("UPDATE registry_state SET rules_changed_at = clock_timestamp()")
            .await?;
        let current = Reference::load(connection).await?;
        let values = self.applied_to(&current.values)?;
        let source_code = source.map(Source::code);
        let delete = sqlx::query!(
            "DELETE FROM settings WHERE name = $1 AND source IS NOT DISTINCT FROM $2",
            definition.name,
            source_code
        );
        delete.execute(&mut *connection).await?;
        if let Some(value) = values.custom(definition, source) {
            let insert = sqlx::query!(
                "INSERT INTO settings VALUES ($1, $2, $3)",
                definition.name,
                source_code,
                value
            );
            insert.execute(&mut *connection).await?;
        }

        let old_block = &current.rules.settings.allocation_block;
        let block = Settings::from_values(&values)
            .map_err(Error::Internal)?
            .allocation_block;
        if block.start() != old_block.start() || block.end() < old_block.end() {
            // No writer may go on drawing from the old block once a range could be put there.
            locks::stop_writers(connection).await?;
        }
        if block != *old_block {
            require_no_range_within(connection, &block, "value").await?;
        }
        if block.start() != old_block.start() {
            allocation::restart_at(connection, *block.start()).await?;
        }

        let scope = source
            .map(|source| format!(" for {source}"))
            .unwrap_or_default();
        let (before, after) = (self.value_in(&current.values), self.value_in(&values));
        let event = format!(
            "changed {}{scope} from {before:?} to {after:?}",
            definition.name
        );
        audit::log(connection, &actor.name, Topic::Setting, &event).await
    }
}

impl Registry {
    pub async fn setting_values(&self, actor: &Actor) -> Result<Values> {
        actor.administer()?;
        self.distrust_reference();
        Ok(self.reference().await?.values.clone())
    }

    /// Sets a value, or with `None` returns it to the inherited one. If stored keys depend on it,
    /// a new index is built first, and the old value holds until then.
    pub async fn set_setting(
        &self,
        actor: &Actor,
        name: &str,
        source: Option<Source>,
        value: Option<&str>,
    ) -> Result<()> {
        actor.administer()?;
        let definition = Definition::named(name).map_err(|cause| Error::invalid("name", cause))?;
        let change = SettingChange {
            definition,
            source,
            value,
        };
        if definition.shapes_the_index() {
            // A bad value is refused at once, and not after another rebuild.
            change.applied_to(&self.setting_values(actor).await?)?;
            self.change_with_the_index(actor, change).await?;
        } else {
            let mut transaction = self.pool.begin().await?;
            change.store(&mut transaction, actor).await?;
            transaction.commit().await?;
        }
        self.distrust_reference();
        Ok(())
    }

    async fn change_with_the_index(&self, actor: &Actor, change: SettingChange<'_>) -> Result<()> {
        let mut rebuild = Rebuild::begin(self).await?;
        let current = Reference::load(&mut rebuild.connection).await?.values;
        let next = change.applied_to(&current)?;
        if change.value_in(&current) == change.value_in(&next) {
            rebuild.connection.execute("BEGIN").await?;
        } else {
            rebuild.build_and_switch(&next).await?;
        }
        change.store(&mut rebuild.connection, actor).await?;
        rebuild.commit().await
    }
}
