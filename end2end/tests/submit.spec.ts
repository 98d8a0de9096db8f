import {
  ADMIN, button, card, check, expect, field, fillSubmission, heading, hydrated, IMRO, IMRO_MEMBER, link, newWork,
  notice, partyFields, PRS, PRS_MEMBER, register, row, save, test, verdict, withAndWithoutJavaScript,
} from "./portal";

withAndWithoutJavaScript(() => {
  test("a new work gets an ISWC, and another agency's submission joins it", async ({ signIn }) => {
    const [imro, prs] = [await signIn(IMRO), await signIn(PRS)];
    const work = newWork("Harbour Lights at Dawn", [IMRO_MEMBER, PRS_MEMBER]);
    await fillSubmission(imro, work);
    await check(imro);
    await expect(verdict(imro)).toContainText("This gets a new ISWC.");
    const iswc = await save(imro);

    await fillSubmission(prs, { ...work, title: `THE ${work.title.toUpperCase()}` });
    await check(prs);
    await expect(verdict(prs)).toContainText(`This joins ${iswc}`);
    await expect(verdict(prs)).toContainText("The creators agree");
    expect(await save(prs)).toBe(iswc);
    await expect(card(prs, work.workcode)).toHaveCount(2);
  });

  test("“This is a different work” fills in the disambiguation, and earns a new ISWC", async ({ signIn }) => {
    const page = await signIn(IMRO);
    const work = newWork("Evening Prayer");
    const first = await register(page, "128", work);
    await fillSubmission(page, { ...work, workcode: `${work.workcode}-B` });
    await check(page);
    await button(verdict(page).locator("> .actions"), "This is a different work").click();
    await expect(verdict(page)).toContainText("This gets a new ISWC.");
    await expect(field(page, "This work is different from others that it resembles")).toBeChecked();
    expect(await save(page)).not.toBe(first);
    await expect(card(page, work.workcode)).toContainText(first);
  });

  test("an error stands beside its field, and nothing typed is lost", async ({ signIn }) => {
    const page = await signIn(IMRO);
    const work = newWork("Salt & “Pepper” Polka", [IMRO_MEMBER, "no such person"]);
    await fillSubmission(page, work);
    await page.getByText("Performance", { exact: true }).click();
    await button(page, "Add a performer").click();
    await field(page, "Last name or group").fill("The Condiments");
    await check(page);

    await expect(page.getByRole("alert")).toContainText("[134]");
    await expect(partyFields(page).nth(1)).toHaveAccessibleDescription(/\[134\]/);
    await expect(partyFields(page).nth(1)).toHaveValue("no such person");
    await expect(partyFields(page).nth(0)).toHaveValue(IMRO_MEMBER);
    await expect(field(page, "Original title")).toHaveValue(work.title);
    await expect(field(page, "Our work code")).toHaveValue(work.workcode);
    await expect(field(page, "Last name or group")).toHaveValue("The Condiments");

    await button(page, "Remove").nth(1).click();
    await expect(partyFields(page)).toHaveCount(1);
    await check(page);
    await save(page);
    await expect(card(page, work.workcode)).toContainText("The Condiments");
  });

  test("deleting needs a reason, and the last submission takes its work along", async ({ signIn, request }) => {
    const page = await signIn(IMRO);
    const iswc = await register(page, "128", newWork("Sent by Mistake"));
    await page.goto(`/works/${iswc}`);
    await link(page, "Delete").click();
    await expect(page.getByText("This is the last eligible submission")).toBeVisible();
    await button(page, "Delete the submission").click();
    await expect(field(page, "Reason")).toHaveAccessibleDescription(/\[133\]/);
    await field(page, "Reason").fill("Never written");
    await button(page, "Delete the submission").click();
    await expect(notice(page)).toHaveText("The submission is deleted.");
    await expect(card(page, "History")).toContainText("Never written");
    expect((await request.get(`/works/${iswc}`)).status()).toBe(410);
  });
});

test("parties are found while typing, and rows come and go in place", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await fillSubmission(page, newWork("Typed Ahead", []));
  await expect(page.locator("html")).toHaveAttribute("data-islands", "ready");
  let loads = 0;
  page.on("load", () => (loads += 1));

  await partyFields(page).pressSequentially("example-one");
  await page.getByRole("option", { name: IMRO_MEMBER }).click();
  await expect(partyFields(page)).toHaveAccessibleDescription(/EXAMPLE-ONE/);

  await button(page, "Add a party").click();
  await expect(partyFields(page).nth(1)).toBeFocused();
  await page.keyboard.insertText("Schumann");
  const options = page.getByRole("listbox").getByRole("option");
  await expect(options).toHaveCount(2);
  const [second] = (await options.nth(1).innerText()).match(/\d{11}/)!;
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(partyFields(page).nth(1)).toHaveValue(second);

  await button(page, "Remove").first().click();
  await expect(partyFields(page)).toHaveValue(second);
  await expect(button(page, "Add a party")).toBeFocused();
  expect(loads).toBe(0);

  await check(page);
  await save(page);
  await expect(page.getByRole("table", { name: "Parties" }).locator("tbody tr")).toHaveText([/Schumann/]);
});

test("on a slow machine and line, nothing takes the focus or covers the form afterwards", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await fillSubmission(page, newWork("Slow Air", []));
  const held = new Promise<() => Promise<void>>((hold) => page.route("**/parties?*", (route) => hold(() => route.continue())));
  await partyFields(page).fill("Schumann");

  const focused = await button(page, "Add a party").evaluate(async (add: HTMLElement) => {
    window.requestAnimationFrame = () => 0;
    add.click();
    await new Promise((next) => setTimeout(next));
    return document.activeElement?.id;
  });
  expect(focused).toBe(await partyFields(page).nth(1).getAttribute("id"));

  await Promise.all([page.waitForEvent("requestfinished"), (await held)()]);
  await page.unrouteAll();
  await page.keyboard.insertText("example-one");
  await expect(page.getByRole("option", { name: IMRO_MEMBER })).toBeVisible();
  await expect(partyFields(page).first()).toHaveAttribute("aria-expanded", "false");
});

test("what is typed before the islands arrive is kept", async ({ signIn }) => {
  const page = await signIn(IMRO);
  const held = new Promise<() => Promise<void>>((hold) => page.route("**/*.wasm", (route) => hold(() => route.continue())));
  await page.goto("/submit", { waitUntil: "commit" });
  await partyFields(page).fill(IMRO_MEMBER);
  await expect(page.locator("script[type=module]")).toBeAttached();
  await (await held)();
  await hydrated(page);
  await expect(partyFields(page)).toHaveValue(IMRO_MEMBER);
});

test("an edit that a colleague overtook is stopped with [155]", async ({ signIn }) => {
  const page = await signIn(IMRO);
  const work = newWork("Two Pens");
  await page.goto(`/works/${await register(page, "128", work)}`);
  await link(page, "Edit").click();
  await field(page, "Original title").fill(`${work.title} in Blue`);
  await check(page);
  await register(page, "128", { ...work, title: `${work.title} in Red` });
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toContainText("[155]");
  await expect(field(page, "Original title")).toHaveValue(`${work.title} in Blue`);

  await check(page);
  await save(page);
  await expect(heading(page)).toHaveText(`${work.title} in Blue`);
});

test("a setting that an admin changes alters the next submission", async ({ signIn }) => {
  const [admin, imro] = [await signIn(ADMIN), await signIn(IMRO)];
  const work = newWork("Wandering through Ballyvaughan");
  const iswc = await register(imro, "128", work);
  await fillSubmission(imro, { ...work, workcode: `${work.workcode}-B`, title: work.title.replace("vaughan", "vaughen") });
  await check(imro);
  await expect(verdict(imro)).toContainText(`This joins ${iswc}`);

  await admin.goto("/admin/settings");
  const form = admin.locator("#WorkTitleSimilarity form").first();
  await form.getByRole("textbox").fill("101");
  await button(form, "Save").click();
  await expect(form.locator(".field-error")).toBeVisible();
  await form.getByRole("textbox").fill("100");
  await button(form, "Save").click();
  await expect(row(admin, "WorkTitleSimilarity").first()).toContainText(ADMIN);
  await check(imro);
  await expect(verdict(imro)).toContainText("This gets a new ISWC.");

  await button(form, "Use the default").click();
  await expect(form.getByRole("textbox")).toHaveValue("90");
  await check(imro);
  await expect(verdict(imro)).toContainText(`This joins ${iswc}`);
});

test("an admin sees why two titles do not match", async ({ signIn }) => {
  const page = await signIn(ADMIN);
  await page.goto("/admin/titles");
  await field(page, "One title").fill("Concerto for Piano and Orchestra No. 1");
  await field(page, "The other").fill("Concerto for Piano and Orchestra No. 2");
  await button(page, "Show").click();
  await expect(card(page, "They do not match")).toContainText("differ in a number");
});
