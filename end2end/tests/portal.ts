import type { APIResponse, BrowserContext, Locator, Page } from "@playwright/test";
import { command, expect, PASSWORD, type Registry, RETRIES_ON_RESET, test as base } from "./fixtures";

export { expect, PASSWORD };

export const IMRO = "imro@example.org";
export const PRS = "prs@example.org";
export const ADMIN = "admin@example.org";

/** IPI name numbers from the demo's register. */
export const IMRO_MEMBER = "99000000129";
export const PRS_MEMBER = "99000000423";

export const DOTTED_ISWC = /T-\d{3}\.\d{3}\.\d{3}-\d/;

export interface Work {
  workcode: string;
  title: string;
  creators: string[];
}

let serial = 0;

/** A work that matches no other, since titles that differ in a number never do. */
export function newWork(title: string, creators = [IMRO_MEMBER]): Work {
  serial += 1;
  return { workcode: `JOURNEY-${serial}`, title: `${title} ${serial}`, creators };
}

export function passwordOf(registry: Registry, email: string): string {
  return registry.output().match(`Sign in as ${email} with password (\\S+)`)?.[1] ?? PASSWORD;
}

/** Adds a user to IMRO's staff, and returns their address. */
export async function createUser(registry: Registry, role: string): Promise<string> {
  serial += 1;
  const email = `${role}-${serial}@example.org`;
  await command(registry, `user create ${email} --role ${role} --agency 128`, PASSWORD);
  return email;
}

export const button = (scope: Page | Locator, name: string) => scope.getByRole("button", { name, exact: true });
export const link = (scope: Page | Locator, name: string) => scope.getByRole("link", { name, exact: true });
export const field = (scope: Page | Locator, label: string) => scope.getByLabel(label, { exact: true });
export const row = (page: Page, text: string) => page.getByRole("row").filter({ hasText: text });
export const heading = (page: Page) => page.getByRole("heading", { level: 1 });
export const notice = (page: Page) => page.getByRole("status");
export const verdict = (page: Page) => page.locator(".verdict");
export const task = (page: Page, title: string) => page.locator(".task").filter({ has: link(page, title) });
export const partyFields = (page: Page) => page.getByRole("combobox", { name: "Name or IPI number" });

export function card(page: Page, title: string): Locator {
  return page.locator("section.card").filter({ has: page.getByRole("heading", { name: title }) });
}

/** Waits for the page's islands, if it is going to run any. */
export async function hydrated(page: Page): Promise<void> {
  await page.waitForLoadState();
  const hasScript = (await page.locator("script[type=module]").count()) > 0;
  const runsScripts = await page.evaluate(() => matchMedia("(scripting: enabled)").matches);
  if (hasScript && runsScripts) await expect(page.locator("html")).toHaveAttribute("data-islands", "ready");
}

async function hiddenValue(reply: APIResponse, name: string): Promise<string> {
  return (await reply.text()).match(`name="${name}" value="([^"]*)"`)?.[1] ?? "";
}

/** Sends a form with the session's CSRF token, whether or not any page offers that form to this user. */
export async function post(page: Page, path: string, fields: string[][]): Promise<APIResponse> {
  const csrf = await hiddenValue(await page.request.get("/sign-in", { maxRetries: RETRIES_ON_RESET }), "csrf");
  const data = new URLSearchParams([["csrf", csrf], ...fields]).toString();
  return page.request.post(path, { data, headers: { "Content-Type": "application/x-www-form-urlencoded" } });
}

/** Stores or replaces a submission without opening a page, for a journey that starts later. Returns its ISWC. */
export async function register(page: Page, agency: "128" | "052", work: Work): Promise<string> {
  const fields = [
    ["sourcedb", agency],
    ["workcode", work.workcode],
    ["originalTitle", work.title],
    ...work.creators.map((number) => ["interestedParties[].nameNumber", number]),
    ...work.creators.map(() => ["interestedParties[].role", "CA"]),
  ];
  const checked = await hiddenValue(await post(page, "/submit", fields), "checked");
  const saved = await post(page, "/submit", [...fields, ["checked", checked], ["save", ""]]);
  expect(saved.url()).toContain("/works/");
  return (await saved.text()).match(DOTTED_ISWC)![0];
}

export async function fillSubmission(page: Page, work: Work): Promise<void> {
  await page.goto("/submit");
  await hydrated(page);
  await field(page, "Original title").fill(work.title);
  await field(page, "Our work code").fill(work.workcode);
  for (const [index, number] of work.creators.entries()) {
    if (index > 0) await button(page, "Add a party").click();
    await partyFields(page).nth(index).fill(number);
  }
}

export async function check(page: Page): Promise<void> {
  await Promise.all([page.waitForEvent("load"), button(page, "Check what will happen").click()]);
  await hydrated(page);
}

/** Saves what was checked, and returns its ISWC. */
export async function save(page: Page): Promise<string> {
  await verdict(page).locator("[name=save]").click();
  await expect(notice(page)).toContainText("Saved.");
  return (await notice(page).innerText()).match(DOTTED_ISWC)![0];
}

export async function fillSignIn(page: Page, email: string, password: string): Promise<void> {
  await field(page, "E-mail address").fill(email);
  await field(page, "Password").fill(password);
  await button(page, "Sign in").click();
}

/** Declares the same journeys twice: with JavaScript and without. */
export function withAndWithoutJavaScript(declare: () => void): void {
  for (const javaScriptEnabled of [true, false]) {
    test.describe(javaScriptEnabled ? "with JavaScript" : "without JavaScript", () => {
      test.use({ javaScriptEnabled });
      declare();
    });
  }
}

/** Notes script errors, policy violations, missing assets and requests to other hosts. */
function watch(context: BrowserContext, site: string, faults: string[]): void {
  const pages = new Set<string>();
  context.on("request", (request) => {
    const url = new URL(request.url());
    if (request.isNavigationRequest()) pages.add(request.url());
    if (url.protocol !== "data:" && url.origin !== site) faults.push(`A request to ${url}`);
  });
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("console", (message) => {
    // Chromium also logs the status of a page that refuses something, as some journeys intend.
    const isPageStatus = message.text().startsWith("Failed to load resource") && pages.has(message.location().url);
    if (message.type() === "error" && !isPageStatus) faults.push(`${message.text()} (${message.location().url})`);
  });
}

interface Fixtures {
  /** What the browser complained of. Anything here fails the test. */
  faults: string[];
  /** A blank page in a browser of its own, where this user has signed in. */
  signIn(email: string): Promise<Page>;
}

export const test = base.extend<Fixtures>({
  faults: async ({}, use) => {
    const faults: string[] = [];
    await use(faults);
    expect(faults).toEqual([]);
  },

  context: async ({ context, registry, faults }, use) => {
    watch(context, registry.url, faults);
    await use(context);
  },

  signIn: async ({ browser, registry, faults }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (email) => {
      const context = await browser.newContext();
      contexts.push(context);
      watch(context, registry.url, faults);
      const page = await context.newPage();
      const reply = await post(page, "/sign-in", Object.entries({ email, password: passwordOf(registry, email) }));
      expect(reply.url()).not.toContain("/sign-in");
      return page;
    });
    await Promise.all(contexts.map((context) => context.close()));
  },
});
