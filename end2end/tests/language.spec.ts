import { expect, field, link, test } from "./portal";

for (const [locale, language] of Object.entries({ "fr-CA": "fr", "es-MX": "es", "de-DE": "en" })) {
  test.describe(() => {
    test.use({ locale });

    test(`a browser set to ${locale} gets pages in ${language}`, async ({ page }) => {
      await page.goto("/");
      await expect(page.locator("html")).toHaveAttribute("lang", language);
    });
  });
}

test("the language switch keeps the page, and outranks the browser from then on", async ({ page }) => {
  await page.goto("/search?title=Elise");
  await link(page, "Español").click();
  await expect(page.locator("html")).toHaveAttribute("lang", "es");
  await expect(link(page, "Für Elise")).toBeVisible();
  await page.goto("/sign-in");
  await expect(page.locator("html")).toHaveAttribute("lang", "es");
  await link(page, "English").click();
  await expect(field(page, "Password")).toBeVisible();
});
