import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import {
  ADMIN, button, check, createUser, expect, field, fillSignIn, fillSubmission, heading, hydrated, IMRO, IMRO_MEMBER,
  link, newWork, partyFields, PASSWORD, post, register, test, verdict,
} from "./portal";
import { totp } from "./totp";

const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 360, height: 740 };

test.describe.configure({ timeout: 180_000 });

async function violations(page: Page, narrow: (axe: AxeBuilder) => AxeBuilder): Promise<string[]> {
  // The legacy mode spares a second tab, which only pages with frames need.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
  const { violations } = await narrow(axe).analyze();
  return violations.flatMap((rule) => rule.nodes.map((node) => `${rule.id}: ${node.html}`));
}

/** Every rule on a light desktop. Then, on a dark phone, those that colour and width can break. */
async function audit(page: Page): Promise<void> {
  await hydrated(page);
  const name = page.url();
  expect.soft(await violations(page, (axe) => axe.withTags(WCAG_22_AA)), name).toEqual([]);

  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize(PHONE);
  const rules = ["color-contrast", "link-in-text-block", "target-size", "scrollable-region-focusable"];
  expect.soft(await violations(page, (axe) => axe.withRules(rules)), `${name}, dark and narrow`).toEqual([]);
  expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), `the width of ${name}`).toBe(PHONE.width);

  await page.emulateMedia({ colorScheme: "light" });
  await page.setViewportSize(DESKTOP);
}

async function auditAll(page: Page, paths: string[]): Promise<void> {
  for (const path of paths) {
    expect((await page.goto(path))?.status(), path).toBe(200);
    await audit(page);
  }
}

test.describe("axe finds no violation, and nothing scrolls sideways at 360 px,", () => {
  test("on the public's pages", async ({ page }) => {
    await auditAll(page, [
      "/", "/search?creator=Johann&page=2", "/search?title=Xylophonic", "/search?iswc=T5000000005",
      "/search?q=bach+concert", "/search?q=T5000000004+T0345246801", "/creators/99000010223",
      "/works/T5000000004", "/developers", "/developers/api", "/developers/societies", "/developers/publishers",
      "/developers/labels",
      "/developers/third-parties", "/sign-in", "/sign-up", "/password",
    ]);
    await page.goto("/no-such-page");
    await audit(page);
  });

  test("on the staff's lists", async ({ signIn }) => {
    await auditAll(await signIn(IMRO), [
      "/", "/tasks?status=all", "/our-works?text=DEMO", "/our-submissions?text=DEMO-0", "/duplicates", "/files",
      "/provisional-works",
      "/users", "/keys", "/sftp-accounts",
    ]);
  });

  test("on every report", async ({ signIn }) => {
    const page = await signIn(IMRO);
    await auditAll(page, ["/reports"]);
    const paths = await page.locator(".card a").evaluateAll((links) => links.map((one) => one.getAttribute("href")!));
    expect(paths).not.toEqual([]);
    await auditAll(page, paths);
  });

  test("on the way through a change", async ({ signIn }) => {
    const page = await signIn(IMRO);
    const work = newWork("Audited Air");
    const iswc = await register(page, "128", work);
    await fillSubmission(page, { ...work, workcode: `${work.workcode}-B`, creators: ["Schumann"] });
    await check(page);
    await audit(page);
    await partyFields(page).fill(IMRO_MEMBER);
    await check(page);
    await button(page, "This is a different work").click();
    await expect(verdict(page)).toContainText("This gets a new ISWC.");
    for (const summary of await page.locator("details:not([open]) > summary").elementHandles()) await summary.click();
    await audit(page);

    await page.goto("/search?agency=128&workcode=DEMO-12");
    await link(page, "Cradle Song from Connemara").click();
    await audit(page);
    await link(page, "Demerge").click();
    await audit(page);

    for (const listed of [iswc, await register(page, "128", newWork("Inspected Tune"))]) {
      await post(page, "/merge/list", [["add", listed]]);
    }
    await auditAll(page, [`/search?title=${iswc}`, `/delete?workcode=${work.workcode}`]);
    await page.goto("/merge");
    await link(page, "Keep this one").first().click();
    await expect(button(page, "Confirm the merge")).toBeVisible();
    await audit(page);

    await page.goto("/tasks");
    await hydrated(page);
    await button(page, "Reject").first().click();
    await expect(button(page, "Reject and undo")).toBeVisible();
    await audit(page);

    await page.goto("/files");
    await field(page, "File").setInputFiles({ name: "empty.json", mimeType: "application/json", buffer: Buffer.from("{}") });
    await button(page, "Upload").click();
    await expect(async () => {
      await page.reload();
      await expect(page.getByText("File rejected")).toBeVisible({ timeout: 500 });
    }).toPass();
    await audit(page);
  });

  test("on an account's pages", async ({ page, signIn, registry }) => {
    const user = await signIn(await createUser(registry, "approver"));
    await auditAll(user, ["/account", "/account/second-factor"]);
    await field(user, "Code").fill(totp(await user.locator(".secret").innerText()));
    await field(user, "Current password").fill(PASSWORD);
    await button(user, "Switch on").click();
    await expect(heading(user)).toHaveText("Recovery codes");
    await audit(user);
    await auditAll(page, ["/sign-in/code"]);

    const [email, admin] = ["audited@example.org", await signIn(ADMIN)];
    await post(page, "/sign-up", [["email", email]]);
    const [path] = (await (await admin.request.get("/admin/outbox")).text()).match(/\/password\/\w+/)!;
    await auditAll(page, [path]);
    await field(page, "New password").fill(PASSWORD);
    await button(page, "Save the password").click();
    await fillSignIn(page, email, PASSWORD);
    await field(page, "Organization").fill("Audited Music");
    await page.getByLabel("Agency code").fill("128");
    await button(page, "Send the request").click();
    await audit(page);
    await auditAll(admin, ["/admin/subscriptions", "/admin/outbox"]);
  });

  test("on the admins' pages", async ({ signIn }) => {
    await auditAll(await signIn(ADMIN), [
      "/admin", "/admin/audit?topic=data", "/admin/settings?name=WorkTitleSimilarity", "/admin/settings?group=titles",
      "/admin/titles?one=Air&other=Aria", "/admin/agencies", "/admin/publishers", "/admin/parties?text=Bach",
      "/admin/ranges",
      "/admin/plans", "/users", "/keys",
    ]);
  });
});

test("the keyboard's first stop skips to the content", async ({ page }) => {
  await page.goto("/");
  await page.keyboard.press("Tab");
  await expect(link(page, "Skip to the content")).toBeInViewport();
  await page.keyboard.press("Enter");
  await page.keyboard.press("Tab");
  await expect(field(page, "Title, creator, ISWC or ISRC")).toBeFocused();
});
