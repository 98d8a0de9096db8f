//! A client that repeats a request until it has an answer, as an agency's would.

use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use domain::ids::Iswc;
use serde_json::Value;

use super::tally::{ANSWERED, Tally};
use crate::http::{Client, Reply};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Caller<'a> {
    client: Client,
    pub tally: &'a Tally,
}

/// The ISWC of an accepted submission.
pub fn iswc_in(reply: &Value) -> Result<Iswc> {
    let iswc = reply["verifiedSubmission"]["iswc"].as_str();
    Ok(iswc
        .with_context(|| format!("no ISWC in {reply}"))?
        .parse()?)
}

impl<'a> Caller<'a> {
    pub fn new(port: u16, key: &str, tally: &'a Tally) -> Self {
        Self {
            client: Client::new(port, key),
            tally,
        }
    }

    /// The answer, and whether an earlier try may have taken effect.
    fn insist(&mut self, method: &str, target: &str, body: &str) -> Result<(Reply, bool)> {
        let (started, mut is_repeat) = (Instant::now(), false);
        while started.elapsed() < PATIENCE {
            match self.client.send(method, target, body) {
                Ok(reply) if reply.status == 503 => {
                    ensure!(
                        reply.has_retry_after,
                        "{method} {target}: 503 without Retry-After"
                    );
                    self.tally.add("Requests: 503 with Retry-After", 1);
                }
                Ok(reply) => {
                    self.tally.add(ANSWERED, 1);
                    self.tally
                        .add("Requests: answered only when repeated", is_repeat.into());
                    return Ok((reply, is_repeat));
                }
                Err(_) => {}
            }
            is_repeat = true;
            sleep(Duration::from_millis(100));
        }
        bail!("{method} {target} had no answer in {PATIENCE:?}")
    }

    /// For a request that must succeed however often it is sent.
    pub fn call(&mut self, method: &str, target: &str, body: &str, status: u16) -> Result<Value> {
        let reply = self.insist(method, target, body)?.0.require(status);
        Ok(serde_json::from_str(
            &reply.with_context(|| format!("{method} {target}"))?,
        )?)
    }

    /// For one that is refused once it has been done. The final comparison shows whether it really
    /// was.
    pub fn call_once(&mut self, method: &str, target: &str, body: &str, status: u16) -> Result<()> {
        let (reply, is_repeat) = self.insist(method, target, body)?;
        if is_repeat && matches!(reply.status, 400 | 404) {
            self.tally.add("Requests: found done when repeated", 1);
            return Ok(());
        }
        reply
            .require(status)
            .map(drop)
            .with_context(|| format!("{method} {target}"))
    }
}
