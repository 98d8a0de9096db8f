//! Settings and the register take effect, on stored works too.

use domain::api::requests::{Digits, SubmissionRequest};
use domain::codes::{DerivedWorkType::*, Role, TitleType};
use registry::reference::parties::PartyRow;
use registry::works::submissions::Intent;

use crate::world::*;

async fn outcome(world: &World, request: &SubmissionRequest) -> String {
    match world.dry_run(request).await {
        Ok(done) => done.effect.to_string(),
        refusal => code(refusal).to_string(),
    }
}

#[tokio::test]
async fn each_setting_changes_an_outcome_and_changes_it_back() {
    let world = World::new().await;
    let long = "Bridge over Troubled Water";
    let iswc = world.add(work(A, "bridge", long, &[ADLER])).await;
    for title in [
        "Nite",
        "Going",
        "Cats",
        "Realize",
        "The Red Sun",
        "9",
        "Hey!",
        "Concerto for Bassoon in A major",
    ] {
        world
            .add(work(A, &title[..title.len().min(20)], title, &[ADLER]))
            .await;
    }
    world.add(work(A, "duo", "Duet", &[ADLER, BAKER])).await;
    let by = |composers: &[i64]| work(A, "new", "Fresh", composers);
    let titled = |title| work(A, "new", title, &[ADLER]);
    let good = || by(&[ADLER]);
    let slip = || titled("Bridge over Troubeled Water");
    let (new, joined) = ("NewIswc", "Joined");
    let cases = [
        ("MustHaveOneIP", "false", by(&[]), "104", "111"),
        (
            "OnlyOneOriginalTitle",
            "false",
            good().titled("Other", TitleType::Original),
            "110",
            new,
        ),
        ("MinOfOneCreatorRole", "A", good(), new, "111"),
        (
            "ValidateSubmittingAgency",
            "false",
            good().with(|w| w.sourcedb = Digits::of(HUB)),
            "115",
            new,
        ),
        (
            "ValidateAgencyCode",
            "false",
            work(999, "new", "Fresh", &[UNAFFILIATED]),
            "103",
            new,
        ),
        (
            "ValidateISWCCheckDigit",
            "false",
            good().carrying("T0302332087"),
            "141",
            new,
        ),
        (
            "ValidateModifiedVersions",
            "full",
            good().derived(ModifiedVersion, None),
            new,
            "118",
        ),
        (
            "ValidateComposite",
            "false",
            good().derived(Composite, None),
            "121",
            new,
        ),
        (
            "ValidateExcerpt",
            "false",
            good().derived(Excerpt, None),
            "147",
            new,
        ),
        (
            "ValidateDisambiguationInfo",
            "false",
            good().with(|w| w.disambiguation = true),
            "123",
            new,
        ),
        (
            "ValidateDisambiguationISWCs",
            "false",
            good().apart_from(foreign()),
            "128",
            new,
        ),
        (
            "ExcludeTitleTypes",
            "",
            good().titled(long, TitleType::Part),
            new,
            joined,
        ),
        (
            "IgnoreIPsForMatchingAndEligibility",
            "",
            titled(long).credit(IGNORED, Role::Author),
            joined,
            new,
        ),
        ("RejectIPs", "", by(&[ADLER, BLOCKED]), "148", new),
        (
            "AllowPDWorkSubmissions",
            "false",
            by(&[LONG_DEAD]),
            new,
            "108",
        ),
        ("ResolveIPIBaseNumber", "false", by(&[REPLACED]), new, "137"),
        (
            "ResolveIPIGroupPseudonym",
            "false",
            work(A, "new", "Duet", &[ADLER_AND_BAKER]),
            joined,
            new,
        ),
        (
            "CalculateRolledUpRole",
            "C(C,AR)",
            work(A, "new", long, &[]).credit(ADLER, Role::Arranger),
            new,
            joined,
        ),
        (
            "ISWCEligibleRoles",
            "(C)",
            by(&[BAKER]).credit(PRESS, Role::Publisher),
            new,
            "140",
        ),
        (
            "AllowNonAffiliatedSubmissions",
            "false",
            by(&[UNAFFILIATED]),
            new,
            "154",
        ),
        (
            "RemoveTitleCharacters",
            "[A-Z0-9 !]",
            titled("Hey"),
            joined,
            new,
        ),
        (
            "ConvertENTitleNumbersToWords",
            "false",
            titled("Nine"),
            joined,
            new,
        ),
        (
            "StandardizeTitleWordSpelling",
            "false",
            titled("Night"),
            joined,
            new,
        ),
        (
            "TitleSpellings",
            "CAT=DOG;CATS=DOGS",
            titled("Dogs"),
            new,
            joined,
        ),
        (
            "StandardizeTitleWordEnding",
            "false",
            titled("Goin"),
            joined,
            new,
        ),
        (
            "StandardizeTitleENPlurals",
            "false",
            titled("Cat"),
            joined,
            new,
        ),
        ("StandardizeTitleZ", "false", titled("Realise"), joined, new),
        (
            "StandardizeTitleSmallWords",
            "false",
            titled("Red Sun"),
            joined,
            new,
        ),
        ("WorkMatchingAlgorithm", "Number", titled(long), joined, new),
        (
            "WorkMatchingAlgorithm",
            "Title",
            good().carrying(iswc),
            "127",
            new,
        ),
        ("WorkTitleSimilarity", "100", slip(), joined, new),
        (
            "TitleDetailsMustMatch",
            "false",
            titled("Concerto for Bassoon in A minor"),
            new,
            joined,
        ),
        (
            "IgnoreRecordingNotes",
            "false",
            titled("Cats (Live)"),
            joined,
            new,
        ),
        ("TitleIgnoreWords", "LIVE", titled("Cats Live"), new, joined),
        ("TitleFuzzyMatchTypes", "AT", slip(), joined, new),
        (
            "ComposerMatchWritersOnly",
            "false",
            titled(long).credit(PRESS, Role::Publisher),
            joined,
            new,
        ),
        (
            "ContributorMatchingAlgorithm",
            "Text",
            work(A, "new", "Duet", &[ADLER, OTHER_BAKER]),
            new,
            joined,
        ),
        (
            "EnsureAllContributorsMatch",
            "false",
            work(A, "new", "Duet", &[ADLER, CLARK]),
            new,
            joined,
        ),
        (
            "ContributorsMatchCounts",
            "false",
            titled("Duet"),
            new,
            joined,
        ),
        ("MinMatchingWriters", "2", titled(long), joined, new),
        (
            "MinMatchingWritersByNumberPct",
            "50",
            work(C, "new", "Duet", &[ADLER, OTHER_BAKER]),
            "140",
            joined,
        ),
        (
            "WorkTypeMustMatch",
            "true",
            titled(long).derived(ModifiedVersion, None),
            joined,
            new,
        ),
        (
            "ApplyDisambiguation",
            "false",
            titled(long).apart_from(iswc),
            new,
            joined,
        ),
    ];
    let mut wrong = Vec::new();
    for (name, value, request, by_default, when_set) in cases {
        let before = outcome(&world, &request).await;
        world.set(name, value).await;
        let after = outcome(&world, &request).await;
        wrong.extend(world.faults().await);
        world
            .set_setting(&operator(), name, None, None)
            .await
            .unwrap();
        if [&before, &after, &outcome(&world, &request).await] != [by_default, when_set, by_default]
        {
            wrong.push(format!("{name}: {before}, then {after}"));
        }
    }
    assert_eq!(wrong, [""; 0]);

    let update = work(A, "bridge", long, &[ADLER]);
    assert_eq!(
        code(world.submit(&key(A), Intent::Update, &update).await),
        107
    );
    world.set("PreferredISWCRequiredforUpdate", "false").await;
    assert_eq!(
        code(world.submit(&key(A), Intent::Update, &update).await),
        ACCEPTED
    );
    for (name, value) in [
        ("NoSuchSetting", "1"),
        ("WorkTitleSimilarity", "101"),
        ("AllocationEnd", "1"),
    ] {
        assert_eq!(
            code(
                world
                    .set_setting(&operator(), name, None, Some(value))
                    .await
            ),
            100
        );
    }
    assert_eq!(
        code(
            world
                .set_setting(&key(A), "MustHaveOneIP", None, None)
                .await
        ),
        115
    );
}

#[tokio::test]
async fn stored_works_follow_replaced_parties_and_remapped_names() {
    let world = World::new().await;
    let iswc = world.add(work(B, "1", "Morning", &[BAKER])).await;
    world.register(&[replaced(BAKER, OTHER_BAKER)]).await;
    assert_eq!(
        world.joins(work(B, "2", "Morning", &[OTHER_BAKER])).await,
        Some(iswc)
    );
    world.register(&[replaced(OTHER_BAKER, SHARED)]).await;
    assert_eq!(
        world.joins(work(B, "2", "Morning", &[SHARED])).await,
        Some(iswc)
    );
    world
        .register(&[PartyRow {
            base_number: base(CLARK),
            name_type: "PP".into(),
            ..party(BAKER, "Baker", &[])
        }])
        .await;
    assert_eq!(
        world.joins(work(C, "2", "Morning", &[CLARK])).await,
        Some(iswc)
    );
    assert_eq!(world.joins(work(B, "2", "Morning", &[SHARED])).await, None);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_register_that_contradicts_itself_is_refused_and_a_loop_leads_nowhere() {
    let (world, actor) = (World::new().await, operator());
    let mut import = world.import_parties(&actor).await.unwrap();
    let twice = PartyRow {
        line: 51,
        base_number: base(51),
        ..party(50, "Twice", &[])
    };
    import
        .add(&[party(50, "Twice", &[]), twice, replaced(52, 404)])
        .await
        .unwrap();
    let mut lines = Vec::new();
    import
        .find_bad_lines(|bad| lines.push(bad.line))
        .await
        .unwrap();
    assert_eq!(lines, [51, 52]);
    drop(import);
    world.register(&[replaced(60, 61), replaced(61, 60)]).await;
    assert_eq!(code(world.send(&work(A, "1", "Morning", &[60])).await), 137);
    assert_eq!(
        world.find_parties(&key(A), "bak", 10).await.unwrap().len(),
        2
    );
}
