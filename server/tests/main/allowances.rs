//! Rates, quotas, and the limit on pages for each address.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::*;

async fn search(client: &Client, queries: usize) -> Reply {
    client
        .post(
            "/thirdParty/searchByIswc/batch",
            Value::from(vec![json!({ "iswc": "T0302332086" }); queries]),
        )
        .await
}

fn key_on_plan(site: &Installation, per_minute: u32, per_month: u32) -> String {
    site.iswc("check").success();
    site.sql(&format!(
        "INSERT INTO plans VALUES ('test', {per_minute}, {per_month})"
    ));
    site.key(&format!("--third-party {THIRD_PARTY} --plan test"))
}

#[tokio::test]
async fn a_minutes_allowance_is_spent_at_once_and_a_larger_batch_is_told_to_split() {
    let site = Installation::empty();
    let (key, server) = (key_on_plan(&site, 5, 1000), site.serve(""));
    let streamer = server.client(&key);
    let oversized = search(&streamer, 6).await;
    assert!(
        !oversized
            .expect(400)
            .says("waiting will not help")
            .headers
            .contains_key("retry-after")
    );
    let reply = search(&streamer, 5).await;
    let names = [
        "ratelimit-limit",
        "ratelimit-remaining",
        "quota-limit",
        "quota-remaining",
    ];
    assert_eq!(
        names.map(|name| reply.expect(207).header(name)),
        ["5", "0", "1000", "995"]
    );
    let wait: u32 = search(&streamer, 5)
        .await
        .expect(429)
        .header("retry-after")
        .parse()
        .unwrap();
    assert!((1..=61).contains(&wait));
}

#[tokio::test]
async fn a_quota_holds_across_a_restart_and_across_servers() {
    let site = Installation::empty();
    let key = key_on_plan(&site, 60_000, 3000);
    search(&site.serve("").client(&key), 1).await.expect(207);
    let servers = [site.serve(""), site.serve("")];
    let [one, other] = servers.each_ref().map(|server| server.client(&key));
    assert_eq!(search(&one, 1000).await.header("quota-remaining"), "1999");
    assert_eq!(search(&other, 1000).await.header("quota-remaining"), "999");
    // What is too little for one server's batch is still there for another's.
    search(&one, 1000)
        .await
        .expect(429)
        .says("quota")
        .header("retry-after");
    search(&other, 999).await.expect(207);
    for client in [&one, &other] {
        search(client, 1).await.expect(429);
    }
    drop(servers);
    search(&site.serve("").client(&key), 1).await.expect(429);
}

#[tokio::test]
async fn the_page_limit_believes_only_a_trusted_proxy() {
    let site = Installation::empty();
    let visit = async |server: &Server<'_>, forwarded: &str| {
        Reply::to(
            server
                .client("")
                .request(Method::GET, "/no-such-page")
                .header("X-Forwarded-For", forwarded),
        )
        .await
    };
    let proxied = site.serve("--pages-a-minute 1 --trusted-proxy 127.0.0.1");
    visit(&proxied, "192.0.2.1").await.expect(404);
    visit(&proxied, "192.0.2.9, 192.0.2.1")
        .await
        .expect(429)
        .header("retry-after");
    // Some proxies add the client's port.
    visit(&proxied, "192.0.2.1:50123").await.expect(429);
    visit(&proxied, "192.0.2.2").await.expect(404);
    proxied.client("").get("/readyz").await.expect(200);

    let direct = site.serve("--pages-a-minute 1");
    visit(&direct, "192.0.2.1").await.expect(404);
    visit(&direct, "192.0.2.2").await.expect(429);
}
