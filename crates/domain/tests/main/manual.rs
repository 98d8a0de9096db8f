use domain::settings::DEFINITIONS;

/// Each table row's name and default.
fn documented_settings() -> Vec<(&'static str, &'static str)> {
    let rows = include_str!("../../../../docs/settings.md")
        .lines()
        .filter(|line| {
            // The table of matching sources has names in lower case.
            line.strip_prefix("| `")
                .is_some_and(|name| name.starts_with(char::is_uppercase))
        });
    rows.map(|row| {
        let mut cells = row
            .split(" | ")
            .map(|cell| cell.trim_matches(['|', ' ', '`']));
        (cells.next().unwrap(), cells.next().unwrap())
    })
    .collect()
}

#[test]
fn the_manual_lists_every_setting_with_its_default() {
    let documented = documented_settings();
    assert_eq!(documented.len(), DEFINITIONS.len());
    for definition in DEFINITIONS {
        let row = documented.iter().find(|(name, _)| *name == definition.name);
        match row
            .unwrap_or_else(|| panic!("the manual lacks {}", definition.name))
            .1
        {
            "blank" => assert_eq!(definition.default, "", "{}", definition.name),
            "long list" => assert!(definition.default.len() > 100, "{}", definition.name),
            default => assert_eq!(default, definition.default, "{}", definition.name),
        }
    }
}
