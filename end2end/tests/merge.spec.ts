import {
  button, card, expect, heading, IMRO, link, newWork, notice, register, test, verdict, withAndWithoutJavaScript,
} from "./portal";

withAndWithoutJavaScript(() => {
  test("two works are merged, and then demerged", async ({ signIn }) => {
    const page = await signIn(IMRO);
    const [kept, merged] = [newWork("Blackthorn Jig"), newWork("Sloe Gin Reel")];
    const [keptIswc, mergedIswc] = [await register(page, "128", kept), await register(page, "128", merged)];
    for (const iswc of [mergedIswc, keptIswc]) {
      await page.goto(`/search?title=${iswc}`);
      await button(page, "Add to the merge list").click();
    }
    await link(page, "Merge list (2)").click();
    await link(card(page, kept.title), "Keep this one").click();
    await expect(verdict(page)).toContainText(`will be merged into ${keptIswc}`);
    await expect(verdict(page)).toContainText("No other agency needs to approve this.");
    await button(page, "Confirm the merge").click();
    await expect(heading(page)).toHaveText(kept.title);

    await link(card(page, "Merge tree"), merged.title).click();
    await expect(page.getByText("This work was merged into another.")).toContainText(keptIswc);
    await link(page, "Demerge").click();
    await expect(page.getByText("its own ISWC is in use again")).toBeVisible();
    await button(page, "Demerge").click();
    await expect(notice(page)).toHaveText("The work now stands on its own.");
    await expect(heading(page)).toHaveText(merged.title);
    await expect(card(page, "Merge tree")).toHaveCount(0);
  });
});

test("a suggested duplicate is merged or dismissed, and not suggested again", async ({ signIn }) => {
  const page = await signIn(IMRO);
  const pair = (title: string) => page.locator(".task").filter({ hasText: title });
  await page.goto("/duplicates");
  await pair("Nocturne pour harpe").getByRole("checkbox").check();
  await button(page, "Merge selected").click();
  await expect(pair("Nocturne pour harpe").getByRole("heading")).toContainText("Nocturne for Harp");
  await page.goBack();
  await pair("Nocturne pour harpe").getByRole("checkbox").check();
  await pair("Nocturne pour harpe").getByRole("radio").last().check();
  await button(page, "Merge selected").click();
  await expect(pair("Nocturne pour harpe").getByRole("heading")).toContainText("Nocturne pour harpe");
  await button(page, "Confirm the merge").click();
  await expect(notice(page)).toHaveText("1 pair merged.");
  await pair("Kilronan Pier").getByRole("checkbox").check();
  await button(page, "Dismiss selected for good").click();
  await button(page, "Dismiss").click();
  await expect(notice(page)).toHaveText("1 pair dismissed.");
  await expect(pair("Nocturne pour harpe").or(pair("Kilronan Pier"))).toHaveCount(0);

  await page.goto("/search?agency=128&workcode=DEMO-14");
  await expect(page.locator(".result")).toContainText("Merged into");
  await page.goto("/search?agency=128&workcode=DEMO-17");
  await expect(page.locator(".result")).not.toContainText("Merged into");
});
