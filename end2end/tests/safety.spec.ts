import {
  button, check, expect, field, fillSignIn, fillSubmission, heading, hydrated, IMRO, IMRO_MEMBER, link, newWork,
  passwordOf, PRS, PRS_MEMBER, register, save, test,
} from "./portal";

test("signing in replaces the session's cookie, which scripts cannot read", async ({ page, context, registry }) => {
  await page.goto("/sign-in");
  const [before] = await context.cookies();
  await fillSignIn(page, IMRO, passwordOf(registry, IMRO));
  await expect(link(page, IMRO)).toBeVisible();
  const [after] = await context.cookies();
  expect(after).toMatchObject({ name: before.name, httpOnly: true, sameSite: "Lax" });
  expect(after.value).not.toBe(before.value);
});

test("a change without the session's own CSRF token is refused", async ({ signIn }) => {
  const [page, other] = [await signIn(IMRO), await signIn(PRS)];
  await other.goto("/account");
  const foreign = await other.locator("[name=csrf]").first().inputValue();
  for (const csrf of ["", foreign]) {
    const file = { name: "works.json", mimeType: "application/json", buffer: Buffer.from("{}") };
    const replies = [await page.request.post("/files/upload", { multipart: { csrf, file } })];
    for (const path of ["/sign-in", "/sign-out", "/submit", "/tasks/decide", "/keys", "/account/password"]) {
      replies.push(await page.request.post(path, { form: { csrf } }));
    }
    for (const reply of replies) {
      expect(reply.status(), reply.url()).toBe(403);
      expect(await reply.text(), reply.url()).toContain("This form has expired");
    }
  }
  await page.goto("/account");
  await expect(heading(page)).toHaveText(IMRO);
});

test("the content security policy allows no inline script, other host or frame", async ({ request }) => {
  for (const path of ["/", "/sign-in", "/no-such-page"]) {
    const policy = (await request.get(path)).headers()["content-security-policy"];
    expect(policy).toContain("default-src 'none'");
    expect(policy).toContain("frame-ancestors 'none'");
    expect(policy).not.toMatch(/'unsafe-|https?:|\*/);
  }
});

test("a title that looks like markup stays text everywhere", async ({ page, signIn }) => {
  const [imro, prs] = [await signIn(IMRO), await signIn(PRS)];
  const work = newWork("Plain Song", [IMRO_MEMBER, PRS_MEMBER]);
  const title = `"'></title><script>alert(1)</script><img src=x>`;
  await register(prs, "052", work);
  await register(imro, "128", work);

  await fillSubmission(imro, { ...work, title });
  await button(imro, "Add a title").click();
  await field(imro, "Title").fill(`${title} again`);
  await check(imro);
  await expect(field(imro, "Original title")).toHaveValue(title);
  await expect(field(imro, "Title")).toHaveValue(`${title} again`);
  const iswc = await save(imro);

  const views = [
    { viewer: page, paths: [`/works/${iswc}`, `/search?title=${encodeURIComponent(title)}`] },
    { viewer: prs, paths: ["/", "/tasks", `/works/${iswc}`, "/reports/interests"] },
    { viewer: imro, paths: ["/our-submissions", `/our-works?text=${iswc}`, `/delete?workcode=${work.workcode}`] },
  ];
  for (const { viewer, paths } of views) {
    for (const path of paths) {
      await viewer.goto(path);
      await hydrated(viewer);
      await expect(viewer.getByRole("main"), path).toContainText(title);
      await expect(viewer.locator('img, script:not([src], [type="application/ld+json"])'), path).toHaveCount(0);
    }
  }
  await page.goto(`/works/${iswc}`);
  await expect(page).toHaveTitle(`${title} · ISWC registry`);
});
