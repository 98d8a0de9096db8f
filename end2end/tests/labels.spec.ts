import { command } from "./fixtures";
import {
  ADMIN, button, check, expect, field, heading, IMRO, IMRO_MEMBER, link, newWork, notice, row, save, test, verdict,
  withAndWithoutJavaScript,
} from "./portal";

let recordings = 0;

withAndWithoutJavaScript(() => {
  test("an agency registers its member's provisional work, which keeps its ISWC", async ({ page, registry, request, signIn }) => {
    const { title, workcode } = newWork("Out on Friday");
    const isrc = `ZZLAB26${String(++recordings).padStart(5, "0")}`;
    const submission = {
      workcode,
      originalTitle: title,
      interestedParties: [{ nameNumber: IMRO_MEMBER, role: "CA" }],
      additionalIdentifiers: { isrcs: [isrc] },
    };
    const headers = { Authorization: `Bearer ${await command(registry, "key create --record-label PADPIDA9")}` };
    const [{ iswc }] = await (await request.post("/label/submission/batch", { headers, data: [{ submission }] })).json();

    await page.goto(`/search?q=${isrc}`);
    await link(page, title).click();
    await expect(page.getByText("No society has confirmed")).toBeVisible();
    await expect(page.locator(".facts")).toContainText(isrc);

    const clerk = await signIn(IMRO);
    await clerk.goto("/our-works");
    await link(clerk, "Provisional works").click();
    await link(row(clerk, title), "Register").click();
    await expect(field(clerk, "Original title")).toHaveValue(title);
    await field(clerk, "Our work code").fill(workcode);
    await check(clerk);
    await expect(verdict(clerk)).toBeVisible();
    expect((await save(clerk)).replace(/[-.]/g, "")).toBe(iswc);
    await clerk.goto("/provisional-works");
    await expect(row(clerk, title)).toHaveCount(0);

    await page.reload();
    await expect(heading(page)).toHaveText(title);
    await expect(page.getByText("No society has confirmed")).toHaveCount(0);
  });
});

test("an admin gives an agency a range, outside the registry's block, and takes it away", async ({ signIn }) => {
  const page = await signIn(ADMIN);
  await page.goto("/admin/ranges");
  await field(page, "Agency").selectOption("128");
  await field(page, "First number").fill("599.999.999");
  await field(page, "Last number").fill("600.000.999");
  await button(page, "Save").click();
  await expect(page.locator(".field-error")).toContainText("overlaps the registry's block");
  await field(page, "First number").fill("600000000");
  await button(page, "Save").click();
  await button(row(page, "600000999"), "Remove").click();
  await button(page, "Remove").click();
  await expect(notice(page)).toHaveText("The range was removed.");
  await expect(row(page, "600000999")).toHaveCount(0);
});
