import { ADMIN, button, expect, field, fillSignIn, heading, hydrated, link, notice, PASSWORD, row, test } from "./portal";

test("a developer signs up, is approved, and calls the API with the new key", async ({ page, signIn, request }) => {
  const [email, admin] = ["developer@example.org", await signIn(ADMIN)];
  await page.goto("/developers");
  await link(page, "Sign up for an API key").click();
  await field(page, "E-mail address").fill(email);
  await button(page, "Send the link").click();
  await expect(notice(page)).toContainText("a link is on its way");

  await admin.goto("/admin/outbox");
  await page.goto((await row(admin, email).innerText()).match(/http\S+\/password\/\w+/)![0]);
  await field(page, "New password").fill(PASSWORD);
  await button(page, "Save the password").click();
  await fillSignIn(page, email, PASSWORD);
  await field(page, "Organization").fill("Example Streaming");
  await field(page, "For").selectOption("A third party");
  await page.getByLabel("DDEX party id").fill("PADPIDA2026010101X");
  await button(page, "Send the request").click();
  await expect(row(page, email)).toContainText("Waiting");

  await admin.goto("/admin/subscriptions");
  await button(row(admin, email), "Approve").click();
  await expect(row(admin, email)).toContainText("Approved");

  await page.reload();
  await button(page, "Show my key").click();
  const headers = { "Ocp-Apim-Subscription-Key": await page.locator(".secret").innerText() };
  const call = () => request.post("/thirdParty/searchByIswc/batch", { headers, data: [{ iswc: "T-500.000.000-4" }] });
  const reply = await call();
  await expect(reply).toBeOK();
  expect(await reply.text()).toContain("Brandenburg Concerto");

  await button(page, "Revoke").click();
  await expect(heading(page)).toContainText("Revoke key");
  await expect(await call()).toBeOK();
  await button(page, "Revoke").click();
  await expect(notice(page)).toHaveText("The key is revoked.");
  await expect(row(page, "Revoked")).toBeVisible();
  await expect(button(page, "Show my key")).toHaveCount(0);
  expect((await call()).status()).toBe(401);
});

test("“Send” calls the API from its reference", async ({ page, registry }) => {
  await page.goto("/developers");
  await link(page, "Try the API").click();
  await hydrated(page);
  await field(page, "Your API key").fill(registry.output().match(/API key of agency 128: (\S+)/)![1]);
  const lookup = page.locator(".operation").filter({ hasText: "Find a work by ISWC" });
  await lookup.locator("summary").click();
  await button(lookup, "Send").click();
  await expect(lookup.locator(".reply")).toContainText("Brandenburg Concerto");
});
