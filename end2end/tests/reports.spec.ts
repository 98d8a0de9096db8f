import { download, unzip } from "./downloads";
import { ADMIN, button, expect, IMRO, link, newWork, notice, PRS, PRS_MEMBER, register, row, test } from "./portal";

test("a report downloads as CSV and XLSX that a spreadsheet will not misread", async ({ signIn }) => {
  const page = await signIn(PRS);
  const work = newWork("=SUM(A1:A9) Blues", [PRS_MEMBER]);
  await register(page, "052", work);
  await page.goto("/reports");
  await link(page, "Works in which we have an interest").click();
  await expect(row(page, "Water Music")).toBeVisible();

  const csv = String(await download(link(page, "CSV")));
  expect(csv).toMatch(/^\uFEFFISWC,Title,/);
  expect(csv).toContain(`,'${work.title},`);

  const sheet = unzip(await download(link(page, "XLSX")), "xl/worksheets/sheet1.xml");
  expect(sheet).toContain(`<t>${work.title}</t>`);
  expect(sheet).not.toContain("<f>");
  expect(sheet).toContain("<t>052</t>");
});

test("an agency cannot get another's report", async ({ signIn }) => {
  const page = await signIn(IMRO);
  for (const format of ["", "csv", "xlsx"]) {
    const status = async (agency: string) =>
      (await page.request.get("/reports/interests", { params: { agency, format } })).status();
    expect([await status("128"), await status("052")], format).toEqual([200, 403]);
  }
});

test("a long report is prepared in the background, and then downloaded", async ({ signIn }) => {
  const page = await signIn(ADMIN);
  await page.goto("/reports/interests?from=2000-01-01");
  await button(page, "Prepare XLSX").click();
  await expect(notice(page)).toContainText("being prepared");
  const ready = page.getByRole("link", { name: /^interests_.*xlsx$/ });
  await expect(async () => {
    await page.reload();
    await expect(ready).toBeVisible({ timeout: 500 });
  }).toPass();
  const rows = Number(await row(page, ".xlsx").locator(".number").innerText());
  expect(rows).toBeGreaterThan(200);
  expect(unzip(await download(ready), "xl/worksheets/sheet1.xml").match(/<row /g)).toHaveLength(rows + 1);
});
