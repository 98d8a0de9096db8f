//! The report of the ISWCs that all agencies allocated in the last thirty days.

use anyhow::{Context, Result, ensure};

use super::site::Site;
use super::timing::{Timing, back_to_back};
use crate::http::Client;
use crate::process::run_with_input;
use crate::random::Random;

const EMAIL: &str = "admin@example.org";

/// The account that reads the report.
pub struct Admin {
    password: String,
}

impl Admin {
    pub fn create(site: &Site) -> Result<Self> {
        // The server is open to the machine's other users, so the password must not be known.
        let password = std::fs::read_to_string("/proc/sys/kernel/random/uuid")?;
        let password = password.trim().to_owned();
        let arguments = ["user", "create", EMAIL, "--role", "admin"];
        run_with_input(&mut site.installation.iswc(&arguments), |out| {
            writeln!(out, "{password}")
        })?;
        Ok(Self { password })
    }

    fn sign_in(&self, site: &Site) -> Result<Client> {
        let mut browser = site.visitor();
        let page = browser.get("/sign-in")?.require(200)?;
        let token = csrf_token(&page).context("the sign-in page has no CSRF token")?;
        let form = format!(
            "csrf={token}&email={EMAIL}&password={}&next=/",
            self.password
        );
        let reply = browser.post_form("/sign-in", &form)?;
        reply.require(303).context("signing in")?;
        Ok(browser)
    }

    pub fn months_allocations(&self, site: &Site) -> Result<Timing> {
        let expected = site.allocations();
        let request = |browser: &mut Client, _: &mut Random| {
            let csv = browser
                .get("/reports/allocations?format=csv")?
                .require(200)?;
            let reported = total_allocated(&csv).context("the report is unreadable")?;
            ensure!(
                reported == expected,
                "the report counts {reported} allocations, and replies named {expected}"
            );
            Ok(())
        };
        back_to_back(vec![self.sign_in(site)?], site.length / 4, 0, &request)
    }
}

fn csrf_token(page: &str) -> Option<&str> {
    let input = page.split('<').find(|tag| tag.contains("name=\"csrf\""))?;
    input.split_once("value=\"")?.1.split('"').next()
}

fn total_allocated(csv: &str) -> Option<u64> {
    let allocated = |day: &str| day.split(',').nth(1)?.parse::<u64>().ok();
    csv.lines().skip(1).map(allocated).sum()
}
