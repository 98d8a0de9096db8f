import type { Page } from "@playwright/test";
import { download, unzip } from "./downloads";
import {
  button, check, DOTTED_ISWC, expect, field, heading, hydrated, IMRO, IMRO_MEMBER, link, newWork, partyFields, row, save,
  test, withAndWithoutJavaScript,
} from "./portal";

/** The page may reload itself at the same moment, which fails only that try. */
async function refreshUntilDone(page: Page): Promise<void> {
  await expect(async () => {
    await page.reload();
    await expect(page.getByText("In progress")).toHaveCount(0, { timeout: 500 });
  }).toPass({ timeout: 60_000 });
}

/** Presses a button that leads to another file's page, and waits for that file. */
async function proceed(page: Page, name: string): Promise<void> {
  const before = page.url();
  await button(page, name).click();
  await expect(page).not.toHaveURL(before);
  await refreshUntilDone(page);
}

async function upload(page: Page, name: string, buffer: Buffer): Promise<void> {
  await page.goto("/files");
  await field(page, "File").setInputFiles({ name, mimeType: "application/octet-stream", buffer });
  await proceed(page, "Upload");
}

const csv = (rows: string[][]) => Buffer.from(rows.map((cells) => cells.join(",")).join("\r\n"));

withAndWithoutJavaScript(() => {
  test("a sheet goes from the template, through a preview, to its ISWCs", async ({ signIn }) => {
    const page = await signIn(IMRO);
    await page.goto("/files");
    const template = await download(link(page, "Download the template"));
    const headings = [...unzip(template, "xl/sharedStrings.xml").matchAll(/<t>(.*?)<\/t>/g)].map((found) => found[1]);
    const filled = (values: Record<string, string>) => headings.map((name) => values[name] ?? "");
    const [good, bad] = [newWork("From a Sheet"), newWork("By a Stranger")];
    await upload(page, "autumn.csv", csv([
      headings,
      filled({ "Work code": good.workcode, Title: good.title, IPI: IMRO_MEMBER }),
      filled({ "Work code": bad.workcode, Title: bad.title, IPI: "12345" }),
    ]));

    await expect(page.getByText("Nothing has been stored.")).toBeVisible();
    await expect(row(page, good.title)).toContainText("New");
    await expect(row(page, good.title).getByRole("cell").nth(4)).toBeEmpty();
    await expect(row(page, bad.title)).toContainText("[137]");
    const preview = page.url();
    await page.goto(`/our-works?text=${good.workcode}`);
    await expect(page.getByText("None of your works fits.")).toBeVisible();

    await page.goto(preview);
    await proceed(page, "Confirm and register");
    const iswc = (await row(page, good.title).innerText()).match(DOTTED_ISWC)![0].replace(/[-.]/g, "");
    expect(String(await download(link(page, "Download the sheet with ISWCs")))).toContain(`${iswc},New`);
    const rejected = String(await download(link(page, "Download the rejected rows")));
    expect(rejected).toContain(bad.title);
    expect(rejected).not.toContain(good.title);

    await link(row(page, bad.title), "Open in the form").click();
    await hydrated(page);
    await expect(field(page, "Original title")).toHaveValue(bad.title);
    await partyFields(page).first().fill(IMRO_MEMBER);
    await check(page);
    await save(page);

    await page.goto(preview);
    await expect(button(page, "Confirm and register")).toHaveCount(0);
  });

  test("a clerk picks the columns, and the party that a name stands for", async ({ signIn }) => {
    const page = await signIn(IMRO);
    const work = newWork("Under Other Headings");
    await upload(page, "ours.csv", csv([["Ref", "Song", "By"], [work.workcode, work.title, "Demo Example-One"]]));
    await field(page, "Ref").selectOption("Work code");
    await field(page, "Song").selectOption("Title");
    await field(page, "By").selectOption("Name");
    await proceed(page, "Check with these columns");
    await expect(row(page, work.title)).toContainText("[102]");
    await field(page, "Demo Example-One").selectOption(IMRO_MEMBER);
    await proceed(page, "Check with these parties");
    await proceed(page, "Confirm and register");
    await expect(row(page, work.title)).toContainText(DOTTED_ISWC);
    expect(String(await download(link(page, "Download the sheet with ISWCs")))).toContain(IMRO_MEMBER);
  });
});

test("the Files page leads to each format's guide, sample and acknowledgement", async ({ signIn }) => {
  const page = await signIn(IMRO);
  await page.goto("/files");
  for (const target of await page.getByRole("table", { name: "File formats" }).getByRole("link").all()) {
    expect((await page.request.get((await target.getAttribute("href"))!)).status()).toBe(200);
  }
  await link(page, "CWR 2.1 and 2.2").click();
  await expect(heading(page)).toHaveText("CWR");
});
