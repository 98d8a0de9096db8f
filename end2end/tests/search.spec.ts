import type { Page } from "@playwright/test";
import { button, DOTTED_ISWC, expect, field, heading, link, test, withAndWithoutJavaScript } from "./portal";

const results = (page: Page) => page.locator(".result");

async function search(page: Page, title: string, creator = ""): Promise<void> {
  await page.goto("/");
  await page.getByText("Search field by field").click();
  await field(page, "Title or ISWC").fill(title);
  await field(page, "Creator's name or IPI number").fill(creator);
  await button(page, "Find works").click();
  await expect(heading(page)).toHaveText("Search");
}

const box = (page: Page) => page.getByRole("combobox", { name: "Title, creator, ISWC or ISRC" });

async function searchBox(page: Page, text: string): Promise<void> {
  await page.goto("/");
  await box(page).fill(text);
  await box(page).press("Enter");
  await expect(heading(page)).toHaveText("Search");
}

withAndWithoutJavaScript(() => {
  test("one box takes titles, initials and an unfinished word, and marks them", async ({ page }) => {
    await searchBox(page, "J.S. Bach goldb");
    await expect(page.getByText("1 work", { exact: true })).toBeVisible();
    await expect(results(page).locator("mark")).toHaveText(["Goldberg", "Bach", "Goldberg"]);
  });

  test("results are narrowed to one creator, whose page lists their works", async ({ page }) => {
    await searchBox(page, "clair de lune");
    await expect(results(page)).toHaveCount(2);
    await page.getByRole("navigation", { name: "Only by:" }).getByRole("link", { name: /Debussy/ }).click();
    await expect(results(page)).toHaveText([/Debussy/]);
    await results(page).getByRole("link").click();
    await page.getByRole("link", { name: /Debussy/ }).click();
    await expect(heading(page)).toContainText("Debussy");
    await expect(results(page).filter({ hasNotText: "Debussy" })).toHaveCount(0);
    await expect(results(page).filter({ hasText: "Clair de lune" })).toHaveCount(1);
  });

  test("anyone finds a work despite a typo, and opens it", async ({ page }) => {
    await search(page, "Goldberg Variatons");
    await link(page, "Goldberg Variations, BWV 988").click();
    await expect(heading(page)).toHaveText("Goldberg Variations, BWV 988");
    await expect(page.getByRole("main")).toContainText(DOTTED_ISWC);
    await expect(page.getByRole("table", { name: "Creators" })).toContainText("Bach");
    await expect(page.getByRole("heading", { name: "History" })).toHaveCount(0);
  });
});

test("accents matter in neither titles nor names", async ({ page }) => {
  await search(page, "fur elise");
  await expect(link(page, "Für Elise")).toBeVisible();
  await search(page, "", "dvorak");
  await expect(results(page).first()).toContainText("Dvořák");
});

test("a creator tells two works of one title apart", async ({ page }) => {
  await search(page, "Clair de lune", "Debussy");
  await expect(results(page)).toHaveText([/Debussy/]);
});

test("an ISWC is found however it is spelled", async ({ page }) => {
  for (const spelling of ["T-500.000.000-4", "T5000000004", "t-500000000-4", " T 500 000 000 4 "]) {
    await search(page, spelling);
    await expect(results(page), spelling).toHaveText([/T-500\.000\.000-4/]);
  }
});

test("a wrong check digit is pointed out at its field", async ({ page }) => {
  await search(page, "T-500.000.000-5");
  await expect(field(page, "Title or ISWC")).toHaveAccessibleDescription(/\[141\]/);
  await expect(field(page, "Title or ISWC")).toHaveValue("T-500.000.000-5");
});

test("a work is found by its agency's work code", async ({ page }) => {
  await page.goto("/search");
  await page.getByText("Search by code").click();
  await field(page, "Agency code").fill("035");
  await field(page, "Work code").fill("GEMA0016");
  await button(page, "Look up").click();
  await expect(results(page)).toHaveText([/Für Elise/]);
});

test("a search that finds nothing says so", async ({ page }) => {
  await search(page, "Xylophonic Quagmire");
  await expect(page.getByRole("heading", { name: "No work found" })).toBeVisible();
});

test("many results come in pages that repeat nothing", async ({ page }) => {
  const codes = () => results(page).locator("> .code").allInnerTexts();
  await search(page, "", "Johann");
  await expect(results(page)).toHaveCount(20);
  const first = await codes();
  await link(page, "Next").click();
  await expect(page.getByText("Page 2")).toBeVisible();
  const second = await codes();
  expect(second).not.toEqual([]);
  expect(second.filter((code) => first.includes(code))).toEqual([]);
  await link(page, "Previous").click();
  await expect(results(page).locator("> .code")).toHaveText(first);
});

test("the header's box suggests works, which the keyboard opens", async ({ page }) => {
  await page.goto("/developers");
  await page.locator("html[data-islands=ready]").waitFor();
  await box(page).fill("goldberg vari");
  await expect(page.getByRole("option")).toHaveText([/Goldberg Variations/]);
  await box(page).press("ArrowDown");
  await box(page).press("Enter");
  await expect(heading(page)).toHaveText("Goldberg Variations, BWV 988");
});

test("a work's ISWC is copied", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/works/T5000000004");
  await button(page, "Copy").click();
  await expect(button(page, "Copied")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe("T-500.000.000-4");
});

test("a pasted list says what became of each line, and downloads", async ({ page, request }) => {
  await searchBox(page, "ISWC T-500.000.000-4 T-034.524.680-1 T-500.000.000-5");
  const rows = page.getByRole("table", { name: "1 of 3 ISWCs found" }).locator("tbody tr");
  await expect(rows).toHaveText([/T-500\.000\.000-4\s*$/, /No work found/, /\[141\]/]);
  const csv = await (await request.get((await link(page, "Download as CSV").getAttribute("href"))!)).text();
  expect(csv.trim().split("\r\n")).toHaveLength(4);
  expect(csv).toContain("T-034.524.680-1,,,,No work found");
});
