//! Users, keys and subscriptions.

use domain::api::requests::Digits;
use registry::UserRole;
use registry::accounts::keys::Holder;
use registry::accounts::users::User;
use registry::accounts::{SignIn, totp};
use registry::files::{Credential, Mailbox};
use registry::works::submissions::Intent;
use totp_rs::{Algorithm, Secret, TOTP};

use crate::world::*;

const EMAIL: &str = "ann@example.org";
const PASSWORD: &str = "a long password";
const SITE: &str = "https://registry.example";

async fn signed_in(world: &World) -> User {
    match world.credentials().sign_in(EMAIL, PASSWORD).await.unwrap() {
        SignIn::Accepted(user) => user,
        other => panic!("{other:?}"),
    }
}

async fn manager(world: &World) -> User {
    world
        .create_user(
            &operator(),
            EMAIL,
            UserRole::Manager,
            Some(agency(A)),
            PASSWORD,
        )
        .await
        .unwrap();
    signed_in(world).await
}

#[tokio::test]
async fn wrong_passwords_slow_sign_in_until_an_operator_resets_the_account() {
    let world = World::new().await;
    let user = manager(&world).await;
    for _ in 0..4 {
        assert!(matches!(
            world.credentials().sign_in(EMAIL, "wrong").await.unwrap(),
            SignIn::Refused
        ));
    }
    // The first waits are short enough to pass by themselves on a busy machine.
    world
        .sql("UPDATE sign_in_attempts SET failures = failures + 10")
        .await;
    assert!(matches!(
        world.credentials().sign_in(EMAIL, "wrong").await.unwrap(),
        SignIn::Refused
    ));
    assert!(matches!(
        world.credentials().sign_in(EMAIL, PASSWORD).await.unwrap(),
        SignIn::TooSoon { .. }
    ));
    world
        .reset_user(&operator(), EMAIL, PASSWORD)
        .await
        .unwrap();
    signed_in(&world).await;
    assert!(
        world
            .credentials()
            .session_user(user.id, user.session_epoch)
            .await
            .unwrap()
            .is_none()
    );
}

#[tokio::test]
async fn a_password_set_through_a_link_ends_the_delay() {
    let world = World::new().await;
    let link = world
        .invite_user(&operator(), EMAIL, UserRole::Editor, Some(agency(A)), SITE)
        .await
        .unwrap();
    world.credentials().sign_in(EMAIL, "wrong").await.unwrap();
    world
        .sql("UPDATE sign_in_attempts SET failures = failures + 10")
        .await;
    world.credentials().sign_in(EMAIL, "wrong").await.unwrap();
    assert!(matches!(
        world.credentials().sign_in(EMAIL, PASSWORD).await.unwrap(),
        SignIn::TooSoon { .. }
    ));
    world
        .credentials()
        .use_password_link(link.rsplit('/').next().unwrap(), PASSWORD)
        .await
        .unwrap();
    signed_in(&world).await;
}

#[tokio::test]
async fn each_second_factor_code_works_once() {
    let world = World::new().await;
    let (user, secret) = (manager(&world).await, totp::new_secret());
    let app = TOTP::new_unchecked(
        Algorithm::SHA1,
        6,
        0,
        30,
        Secret::Encoded(secret.clone()).to_bytes().unwrap(),
        None,
        String::new(),
    );
    let now = chrono::Utc::now().timestamp() as u64;
    let recovery = world
        .credentials()
        .enable_totp(&user, PASSWORD, &secret, &app.generate(now))
        .await
        .unwrap();
    assert!(matches!(
        world.credentials().sign_in(EMAIL, PASSWORD).await.unwrap(),
        SignIn::NeedsCode(_)
    ));
    for code in [&app.generate(now + 30), &recovery[0]] {
        assert!(matches!(
            world
                .credentials()
                .sign_in_with_code(user.clone(), code)
                .await
                .unwrap(),
            SignIn::Accepted(_)
        ));
        assert!(matches!(
            world
                .credentials()
                .sign_in_with_code(user.clone(), code)
                .await
                .unwrap(),
            SignIn::Refused
        ));
    }
    world
        .credentials()
        .disable_totp(&user, PASSWORD)
        .await
        .unwrap();
    signed_in(&world).await;
}

#[tokio::test]
async fn a_manager_manages_only_their_own_agencys_users_and_keys() {
    let world = World::new().await;
    let actor = &manager(&world).await.actor();
    let invite = async |of| {
        world
            .invite_user(actor, "bo@example.org", UserRole::Editor, of, SITE)
            .await
    };
    assert_eq!(
        (
            code(invite(Some(agency(B))).await),
            code(invite(None).await)
        ),
        (115, 115)
    );
    invite(Some(agency(A))).await.unwrap();
    world
        .change_user(
            actor,
            world.users(actor).await.unwrap()[1].id,
            UserRole::Viewer,
            true,
        )
        .await
        .unwrap();
    let holder = |of| Holder::agencies(&[agency(of)], None);
    assert_eq!(
        code(world.create_key(actor, &holder(B), None, "").await),
        115
    );
    let id_of = async |secret: &str| {
        world
            .credentials()
            .authenticate(secret)
            .await
            .unwrap()
            .map(|key| key.id)
    };
    let theirs = world
        .create_key(&operator(), &holder(B), None, "")
        .await
        .unwrap();
    assert_eq!(
        code(world.rotate_key(actor, id_of(&theirs).await.unwrap()).await),
        115
    );
    let old = world.create_key(actor, &holder(A), None, "").await.unwrap();
    let new = world
        .rotate_key(actor, id_of(&old).await.unwrap())
        .await
        .unwrap();
    world
        .revoke_key(actor, id_of(&old).await.unwrap())
        .await
        .unwrap();
    assert!(id_of(&old).await.is_none() && id_of(&new).await.is_some());
    assert_eq!(world.keys(actor).await.unwrap().len(), 2);
}

#[tokio::test]
async fn a_subscriber_signs_up_by_link_and_collects_a_working_key_once() {
    let world = World::new().await;
    for _ in 0..2 {
        world
            .credentials()
            .request_password_link(EMAIL, true, SITE)
            .await
            .unwrap();
    }
    let mail = world.outbox(&operator(), ALL).await.unwrap();
    assert_eq!(mail.len(), 1);
    let token = &mail[0].body.split_once("/password/").unwrap().1[..32];
    world
        .credentials()
        .use_password_link(token, PASSWORD)
        .await
        .unwrap();
    assert_eq!(
        code(world.credentials().use_password_link(token, PASSWORD).await),
        100
    );
    let actor = &signed_in(&world).await.actor();
    world
        .request_subscription(
            actor,
            "Hub",
            &Holder::agencies(&[agency(A)], Some(agency(HUB))),
            "agency",
        )
        .await
        .unwrap();
    let id = world.subscriptions(actor).await.unwrap()[0].id;
    assert_eq!(code(world.collect_key(actor, id).await), 100);
    assert_eq!(
        code(world.decide_subscription(actor, id, true, "", SITE).await),
        115
    );
    world
        .decide_subscription(&operator(), id, true, "", SITE)
        .await
        .unwrap();
    let key = world
        .credentials()
        .authenticate(&world.collect_key(actor, id).await.unwrap())
        .await
        .unwrap()
        .unwrap();
    assert_eq!(code(world.collect_key(actor, id).await), 100);
    let request = work(A, "1", "Morning", &[ADLER]).with(|work| work.sourcedb = Digits::of(HUB));
    assert_eq!(
        code(world.submit(&key.actor(), Intent::Add, &request).await),
        ACCEPTED
    );

    world
        .request_subscription(actor, "Hub", &key.holder, "agency")
        .await
        .unwrap();
    let id = world.subscriptions(actor).await.unwrap()[0].id;
    world
        .decide_subscription(&operator(), id, true, "", SITE)
        .await
        .unwrap();
    world
        .set_hub_pair(&operator(), agency(A), agency(HUB), false)
        .await
        .unwrap();
    let late = world
        .credentials()
        .authenticate(&world.collect_key(actor, id).await.unwrap())
        .await
        .unwrap()
        .unwrap();
    assert_eq!(
        code(world.submit(&late.actor(), Intent::Add, &request).await),
        115
    );
}

#[tokio::test]
async fn a_hub_that_is_parted_from_an_agency_loses_every_right_to_it() {
    let world = World::new().await;
    let [own, hub] = [A, HUB].map(domain::ids::AgencyCode::from_number);
    let secret = world
        .create_key(&operator(), &Holder::agencies(&[own], Some(hub)), None, "")
        .await
        .unwrap();
    let read_feed = async || {
        let actor = world
            .credentials()
            .authenticate(&secret)
            .await
            .unwrap()
            .unwrap()
            .actor();
        world.notifications(&actor, own, 0, 1).await
    };
    read_feed().await.unwrap();
    let sender_of_a_waiting_file = world
        .credentials()
        .authenticate(&secret)
        .await
        .unwrap()
        .unwrap()
        .actor();
    let (one, other) = (
        world.held_by(&[A], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    world
        .set_hub_pair(&operator(), own, hub, false)
        .await
        .unwrap();
    for checks_pairs in ["true", "false"] {
        world.set("ValidateSubmittingAgency", checks_pairs).await;
        assert!(matches!(
            read_feed().await,
            Err(registry::Error::Forbidden(_))
        ));
        let merged = world
            .merge(
                &sender_of_a_waiting_file,
                registry::Mode::Commit,
                &merging(A, one, &[other]),
            )
            .await;
        assert_eq!(code(merged), 115);
    }
}

#[tokio::test]
async fn an_unfinished_sign_up_does_not_block_an_invitation_whose_link_expires() {
    let world = World::new().await;
    world
        .credentials()
        .request_password_link(EMAIL, true, SITE)
        .await
        .unwrap();
    let invite = async || {
        world
            .invite_user(&operator(), EMAIL, UserRole::Editor, Some(agency(A)), SITE)
            .await
    };
    let link = invite().await.unwrap();
    assert_eq!(code(invite().await), 100);
    let token = link.rsplit('/').next().unwrap();
    assert_eq!(
        world
            .credentials()
            .password_link_owner(token)
            .await
            .unwrap()
            .as_deref(),
        Some(EMAIL)
    );
    world
        .sql("UPDATE password_links SET expires_at = expires_at - interval '7 days'")
        .await;
    assert_eq!(
        code(world.credentials().use_password_link(token, PASSWORD).await),
        100
    );
}

#[tokio::test]
async fn an_sftp_session_ends_with_its_account_even_if_the_name_is_used_again() {
    let world = World::new().await;
    let mailbox = Mailbox::Agency(agency(A));
    let account = || registry::files::NewFileAccount {
        username: "imro",
        mailbox: &mailbox,
        public_key: None,
        requires_rename: false,
    };
    let create = async || {
        world
            .create_file_account(&operator(), account())
            .await
            .unwrap()
            .unwrap()
    };
    let password = create().await;
    let session = world
        .credentials()
        .sign_in_for_files("imro", Credential::Password(&password))
        .await
        .unwrap()
        .unwrap();
    assert!(
        world
            .credentials()
            .file_account_actor(&session)
            .await
            .unwrap()
            .is_some()
    );
    world
        .delete_file_account(&operator(), "imro")
        .await
        .unwrap();
    create().await;
    assert!(
        world
            .credentials()
            .file_account_actor(&session)
            .await
            .unwrap()
            .is_none()
    );
}
