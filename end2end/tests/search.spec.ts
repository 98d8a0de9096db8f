import type { Page } from "@playwright/test";
import { button, DOTTED_ISWC, expect, field, heading, link, test, withAndWithoutJavaScript } from "./portal";

const results = (page: Page) => page.locator(".result");

async function search(page: Page, title: string, creator = ""): Promise<void> {
  await page.goto("/");
  await field(page, "Title or ISWC").fill(title);
  await field(page, "Creator's name or IPI number").fill(creator);
  await button(page, "Search").click();
  await expect(heading(page)).toHaveText("Search");
}

withAndWithoutJavaScript(() => {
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
