import {
  ADMIN, button, check, expect, field, fillSignIn, fillSubmission, heading, IMRO, IMRO_MEMBER, link, newWork, notice,
  partyFields, passwordOf, register, row, save, test, verdict, withAndWithoutJavaScript,
} from "./portal";

withAndWithoutJavaScript(() => {
  test("a form whose session has ended comes back after signing in", async ({ signIn, registry }) => {
    const page = await signIn(IMRO);
    const work = newWork("Long Lunch");
    await fillSubmission(page, work);
    await check(page);
    await page.context().clearCookies();
    await button(page, "Save").click();
    await expect(notice(page)).toContainText("Your session has ended");
    await fillSignIn(page, IMRO, passwordOf(registry, IMRO));
    await expect(field(page, "Original title")).toHaveValue(work.title);
    await expect(partyFields(page)).toHaveValue(IMRO_MEMBER);
    await check(page);
    await expect(verdict(page)).toContainText("This gets a new ISWC.");
    await save(page);
  });
});

test("another site's form is refused, and not kept", async ({ request }) => {
  const headers = { Origin: "https://elsewhere.example" };
  const reply = await request.post("/submit", { headers, form: { originalTitle: "Planted" }, maxRedirects: 0 });
  expect(reply.status()).toBe(403);
  expect(reply.headers()["set-cookie"]).toBeUndefined();
});

test("a work code that is taken is pointed out, with the difference", async ({ signIn }) => {
  const page = await signIn(IMRO);
  const work = newWork("First Comer");
  await register(page, "128", work);
  await fillSubmission(page, { ...work, title: "Quite Another Song" });
  await check(page);
  await expect(verdict(page)).toContainText(`The work code ${work.workcode} is taken`);
  await expect(verdict(page).locator("del").first()).toContainText(work.title);
  await expect(button(page, "Save")).toHaveCount(0);
});

test("after saving, Back shows the form, and a link offers the same writers", async ({ signIn }) => {
  const page = await signIn(IMRO);
  const work = newWork("One of Many");
  await fillSubmission(page, work);
  await check(page);
  await save(page);
  const another = await link(page, "Submit another with the same writers").getAttribute("href");
  await page.goBack();
  await expect(field(page, "Original title")).toHaveValue(work.title);
  await page.goto(another!);
  await expect(partyFields(page)).toHaveValue(IMRO_MEMBER);
  await expect(field(page, "Original title")).toHaveValue("");
});

test("reloading makes no second key", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await page.goto("/keys");
  await field(page, "What it is for").fill("Only once");
  await button(page, "Create the key").click();
  await expect(page.locator(".secret")).toBeVisible();
  await page.reload();
  await expect(notice(page)).toContainText("created already");
  await expect(row(page, "Only once")).toHaveCount(1);
});

test("the audit log is read in French", async ({ signIn }) => {
  const page = await signIn(ADMIN);
  await page.goto("/language/fr?next=/admin/audit");
  await expect(heading(page)).not.toHaveText("Audit log");
  await expect(row(page, "s’est connecté").first()).toBeVisible();
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("a form shows all its errors, keeps its empty rows, and finds parties by name", async ({ signIn }) => {
    const page = await signIn(IMRO);
    await fillSubmission(page, { workcode: "", title: "", creators: ["", "Schumann", "12345", "Debussy"] });
    await check(page);
    await expect(page.getByRole("alert").getByRole("link")).toHaveText([/\[136\]/, /\[109\]/, /\[134\]/, /\[137\]/]);
    await expect(partyFields(page).nth(0)).toHaveValue("");
    await expect(partyFields(page).nth(2)).toHaveAccessibleDescription(/\[137\]/);
    await expect(partyFields(page).nth(3)).toHaveValue(/^\d+$/);
    await page.getByRole("button", { name: /Clara/ }).click();
    await expect(partyFields(page).nth(1)).toHaveAccessibleDescription(/Clara/);
  });
});
