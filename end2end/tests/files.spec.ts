import type { Page } from "@playwright/test";
import { download } from "./downloads";
import {
  ADMIN, button, expect, field, heading, IMRO, link, newWork, row, test, withAndWithoutJavaScript, type Work,
} from "./portal";

function agencyFile(works: Work[]) {
  const content = {
    fileHeader: {
      submittingAgency: "128",
      submittingSourcedb: 128,
      fileCreationDateTime: new Date().toISOString(),
      receivingAgency: "315",
    },
    addSubmissions: works.map((work, index) => ({
      submissionId: index + 1,
      agency: "128",
      sourcedb: 128,
      workcode: work.workcode,
      originalTitle: work.title,
      interestedParties: work.creators.map((number) => ({ nameNumber: Number(number), role: "CA" })),
    })),
  };
  return { name: `${works[0].workcode}.json`, mimeType: "application/json", buffer: Buffer.from(JSON.stringify(content)) };
}

async function upload(page: Page, file: { name: string; mimeType: string; buffer: Buffer }): Promise<void> {
  await field(page, "File").setInputFiles(file);
  await button(page, "Upload").click();
  await expect(heading(page)).toHaveText(file.name);
}

/** The page may reload itself at the same moment, which fails only that try. */
async function refreshUntilDone(page: Page): Promise<void> {
  await expect(async () => {
    await page.reload();
    await expect(page.getByText("In progress")).toHaveCount(0, { timeout: 500 });
  }).toPass({ timeout: 60_000 });
}

withAndWithoutJavaScript(() => {
  test("an uploaded file is processed, its rejections listed, and acknowledged", async ({ signIn }) => {
    const page = await signIn(IMRO);
    const [good, bad] = [newWork("Sent by File"), newWork("Written by Nobody", [])];
    await page.goto("/files");
    await upload(page, agencyFile([good, bad]));
    await refreshUntilDone(page);
    await expect(page.getByText("Done, rejections: 1")).toBeVisible();
    await expect(row(page, bad.workcode)).toContainText(/\[1\d\d\]/);
    const acknowledgement = String(await download(link(page, "Download the acknowledgement")));
    expect(acknowledgement).toContain(good.workcode);
    expect(acknowledgement).toMatch(/T\d{10}/);

    await page.goto("/our-submissions");
    await expect(row(page, good.title)).toContainText("Added");
    await field(page, "Only rejected").check();
    await button(page, "Show").click();
    await expect(row(page, good.title)).toHaveCount(0);
    await expect(row(page, bad.title)).toContainText(/Rejected.*\[1\d\d\]/);
  });
});

test("a long file shows its progress, and its result without being asked", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await page.goto("/files");
  await page.getByLabel("Check only").check();
  const held = new Promise<() => Promise<void>>((hold) => {
    void page.route("**/api/progress?*", (route) => hold(() => route.continue()), { times: 1 });
  });
  await upload(page, agencyFile(Array.from({ length: 3000 }, () => newWork("Study"))));
  await expect(page.getByRole("progressbar")).toBeVisible();
  await (await held)();
  await expect(page.getByText("Done", { exact: true })).toBeVisible({ timeout: 60_000 });
  await expect(page.getByRole("progressbar")).toHaveCount(0);
});

test("“Check only” reports rejections, and stores nothing", async ({ signIn }) => {
  const page = await signIn(IMRO);
  const [good, bad] = [newWork("Only Checked"), newWork("Written by Nobody", [])];
  await page.goto("/files");
  await page.getByLabel("Check only").check();
  await upload(page, agencyFile([good, bad]));
  await refreshUntilDone(page);
  await expect(row(page, bad.workcode)).toContainText(/\[1\d\d\]/);
  await page.goto(`/our-works?text=${good.workcode}`);
  await expect(page.getByText("None of your works fits.")).toBeVisible();
});

test("a file that cannot be read is rejected, with the reason", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await page.goto("/files");
  await upload(page, { name: "cut-short.json", mimeType: "application/json", buffer: Buffer.from('{"fileHeader": {') });
  await refreshUntilDone(page);
  await expect(page.getByText("File rejected")).toBeVisible();
  await expect(page.locator("pre")).not.toBeEmpty();
});

test("an admin uploads a party to the IPI register, and finds it there", async ({ signIn }) => {
  const page = await signIn(ADMIN);
  const csv = "name_number,base_number,last_name,agencies\n99000090096,I-990000900-8,UPLOADED,128\n";
  await page.goto("/admin/parties");
  await upload(page, { name: "parties.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });
  await refreshUntilDone(page);
  await page.goto("/admin/parties");
  await page.getByRole("searchbox").fill("uploaded");
  await button(page, "Show").click();
  await expect(row(page, "99000090096")).toContainText("IMRO");
});
