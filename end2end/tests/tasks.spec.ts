import type { Page } from "@playwright/test";
import {
  button, card, check, expect, field, heading, hydrated, IMRO, IMRO_MEMBER, link, newWork, notice, post, PRS, PRS_MEMBER,
  register, save, task, test, verdict, withAndWithoutJavaScript,
} from "./portal";

/** PRS renames a work that both agencies hold, which gives IMRO a task. Returns the new title. */
async function renameSharedWork(imro: Page, prs: Page, name = "Shared Air"): Promise<string> {
  const work = newWork(name, [IMRO_MEMBER, PRS_MEMBER]);
  const title = `${work.title} Revisited`;
  await register(imro, "128", work);
  await register(prs, "052", work);
  await register(prs, "052", { ...work, title });
  return title;
}

withAndWithoutJavaScript(() => {
  test("one agency's edit is undone when the other rejects it", async ({ signIn }) => {
    const [imro, prs] = [await signIn(IMRO), await signIn(PRS)];
    const work = newWork("Ferry to Fishguard", [IMRO_MEMBER, PRS_MEMBER]);
    const renamed = work.title.replace("Fishguard", "Cherbourg");
    await register(imro, "128", work);
    const iswc = await register(prs, "052", work);

    await prs.goto(`/works/${iswc}`);
    await link(prs, "Edit").click();
    await field(prs, "Original title").fill(renamed);
    await check(prs);
    await expect(verdict(prs)).toContainText(/Asked to approve it: .*IMRO/);
    await save(prs);
    await expect(heading(prs)).toHaveText(renamed);

    await imro.goto("/tasks");
    await expect(task(imro, renamed).locator("del")).toContainText(work.title);
    await expect(task(imro, renamed).locator("ins")).toContainText(renamed);
    await expect(task(imro, renamed)).toContainText(/(29|30) days left/);
    await button(task(imro, renamed), "Reject").click();
    await expect(imro.getByRole("heading", { name: "Reject and undo?" })).toBeVisible();
    await expect(imro.locator("form:has([name=confirmed]) ins")).toContainText(work.title);
    await field(imro, "Why? (optional)").fill("It never went to France");
    await button(imro, "Reject and undo").click();
    await expect(notice(imro)).toHaveText("1 task rejected.");

    await prs.reload();
    await expect(heading(prs)).toHaveText(work.title);
    await expect(card(prs, "History")).toContainText("was undone");
    await prs.goto("/tasks?side=CreatedByMe&status=Rejected");
    await expect(task(prs, work.title)).toContainText("It never went to France");
  });

  test("the ticked tasks are approved together, and no others", async ({ signIn }) => {
    const [imro, prs] = [await signIn(IMRO), await signIn(PRS)];
    const ticked = [await renameSharedWork(imro, prs), await renameSharedWork(imro, prs)];
    const left = await renameSharedWork(imro, prs);
    await imro.goto("/tasks");
    for (const title of ticked) await task(imro, title).getByRole("checkbox").check();
    await field(imro, "Message (optional)").fill("Agreed by phone");
    await button(imro, "Approve selected").click();
    await expect(notice(imro)).toHaveText("2 tasks approved.");
    await expect(task(imro, left)).toBeVisible();

    await imro.getByText("Filter", { exact: true }).click();
    await field(imro, "Status").selectOption("Approved");
    await button(imro, "Show").click();
    for (const title of ticked) await expect(task(imro, title)).toContainText("Agreed by phone");
    await expect(task(imro, left)).toHaveCount(0);
  });
});

test("“Select all” ticks every task", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await page.goto("/tasks");
  await expect(field(page, "Select all")).toBeVisible();
  await field(page, "Select all").check();
  await expect(page.locator(".task input:checked")).toHaveCount(await page.locator(".task").count());
});

test("an agency cannot decide another's task", async ({ signIn }) => {
  const [imro, prs] = [await signIn(IMRO), await signIn(PRS)];
  const title = await renameSharedWork(imro, prs);
  await imro.goto("/tasks");
  const id = await task(imro, title).getByRole("checkbox").getAttribute("value");

  await prs.goto("/tasks?side=CreatedByMe");
  await expect(task(prs, title)).toBeVisible();
  await expect(task(prs, title).getByRole("button")).toHaveCount(0);
  expect((await post(prs, "/tasks/decide", [["approve", id!]])).status()).toBe(403);

  await button(task(imro, title), "Approve").click();
  await expect(notice(imro)).toHaveText("1 task approved.");
});

test("the inbox is worked by keyboard alone, and keeps its place and its ticks", async ({ signIn }) => {
  const [page, prs] = [await signIn(IMRO), await signIn(PRS)];
  const titles = [];
  for (let count = 0; count < 4; count++) titles.push(await renameSharedWork(page, prs, "Keyed Air"));
  await page.goto("/tasks?text=keyed");
  await hydrated(page);
  await expect(page.getByText("4 in all")).toBeVisible();
  await expect(task(page, titles[0]).locator("ins .differs")).toHaveText(["Revisited"]);
  const waiting = Number(await page.locator(".site-nav .count").innerText());
  await page.evaluate(() => (document.body.dataset.unloaded = "no"));

  for (const key of ["j", "x", "j", "a"]) await page.keyboard.press(key);
  await expect(notice(page)).toHaveText("1 task approved.");
  await expect(task(page, titles[1])).toHaveCount(0);
  await expect(task(page, titles[2])).toBeFocused();
  await expect(task(page, titles[0]).getByRole("checkbox")).toBeChecked();

  await page.keyboard.press("r");
  await expect(field(page, "Why? (optional)")).toBeFocused();
  await page.keyboard.type("Another work");
  await page.keyboard.press("Enter");
  await expect(notice(page)).toHaveText("1 task rejected.");
  await expect(task(page, titles[3])).toBeFocused();
  await expect(page.locator(".site-nav .count")).toHaveText(String(waiting - 2));
  await expect(page.getByText("2 in all")).toBeVisible();

  await page.keyboard.press("?");
  await expect(page.getByRole("dialog")).toContainText("Next task");
  await expect(page.locator("body")).toHaveAttribute("data-unloaded", "no");
});

test("shift-click ticks a run, and one tick selects the tasks of every page", async ({ signIn }) => {
  const [page, prs] = [await signIn(IMRO), await signIn(PRS)];
  const work = newWork("Restless Air", [IMRO_MEMBER, PRS_MEMBER]);
  await register(page, "128", work);
  for (let count = 0; count <= 52; count++) {
    await register(prs, "052", { ...work, title: `${work.title}${" Again".repeat(count % 2)}` });
  }
  await page.goto("/tasks?text=restless");
  await hydrated(page);
  const ticks = page.locator(".task").getByRole("checkbox");
  await ticks.nth(1).click();
  await ticks.nth(4).click({ modifiers: ["Shift"] });
  await expect(page.locator(".task input:checked")).toHaveCount(4);
  await field(page, "Select all 52, on every page").check();
  await button(page, "Approve selected").click();
  await expect(notice(page)).toHaveText("52 tasks approved.");
});
