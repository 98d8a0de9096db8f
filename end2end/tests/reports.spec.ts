import { download, unzip } from "./downloads";
import { expect, IMRO, link, newWork, PRS, PRS_MEMBER, register, row, test } from "./portal";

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
