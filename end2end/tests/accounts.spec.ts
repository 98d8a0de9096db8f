import type { Page } from "@playwright/test";
import {
  button, createUser, expect, field, fillSignIn, heading, IMRO, link, notice, PASSWORD, passwordOf, post, row, test,
  withAndWithoutJavaScript,
} from "./portal";
import { totp } from "./totp";

async function expectSignedOut(page: Page): Promise<void> {
  await page.goto("/account");
  await expect(heading(page)).toHaveText("Sign in");
}

withAndWithoutJavaScript(() => {
  test("signing in leads to the page that was asked for, and signing out closes it", async ({ page, registry }) => {
    await page.goto("/tasks");
    await fillSignIn(page, IMRO, passwordOf(registry, IMRO));
    await expect(heading(page)).toHaveText("Tasks");
    await button(page, "Sign out").click();
    await expect(link(page, "Sign in")).toBeVisible();
    await expectSignedOut(page);
  });
});

test("a failed sign-in does not tell whether the account exists", async ({ page, registry }) => {
  for (const email of [await createUser(registry, "viewer"), "nobody@example.org"]) {
    await page.goto("/sign-in");
    await fillSignIn(page, email, "not the password");
    await expect(page.getByRole("alert")).toContainText("The address or the password is wrong.");
  }
});

test("a viewer reads, and is refused every change", async ({ signIn, registry }) => {
  const page = await signIn(await createUser(registry, "viewer"));
  await page.goto("/tasks");
  await expect(page.locator(".task").first()).toBeVisible();
  await expect(button(page, "Approve").or(link(page, "Submit"))).toHaveCount(0);
  for (const path of ["/submit", "/merge", "/delete?workcode=DEMO-11", "/users", "/keys", "/admin/settings"]) {
    expect((await page.goto(path))?.status(), path).toBe(403);
    await expect(heading(page)).toHaveText("You do not have access to this");
  }
  const changes = {
    "/submit": { workcode: "VIEWED", originalTitle: "Viewed" },
    "/tasks/decide": { approve: "1" },
    "/delete": { workcode: "DEMO-11", reasonCode: "None" },
    "/users": { email: "friend@example.org", role: "manager" },
    "/admin/settings": { name: "WorkTitleSimilarity", value: "50" },
  };
  for (const [path, fields] of Object.entries(changes)) {
    const reply = await post(page, path, Object.entries(fields));
    expect(reply.status(), path).toBe(403);
    expect(await reply.text(), path).toContain("You do not have access to this");
  }
});

test("an invitation's link works once", async ({ page, signIn }) => {
  const manager = await signIn(IMRO);
  await manager.goto("/users");
  await field(manager, "E-mail address").fill("newcomer@example.org");
  await field(manager, "Role").selectOption("Editor");
  await button(manager, "Invite").click();
  const invitation = await manager.locator(".secret").innerText();

  await page.goto(invitation);
  await field(page, "New password").fill(PASSWORD);
  await button(page, "Save the password").click();
  await fillSignIn(page, "newcomer@example.org", PASSWORD);
  await expect(heading(page)).toContainText("IMRO");
  await expect(link(page, "Submit a work")).toBeVisible();

  await page.goto(invitation);
  await expect(page.getByText("This link has expired or was already used.")).toBeVisible();
});

test("changing a password ends the user's other sessions", async ({ signIn, registry }) => {
  const email = await createUser(registry, "editor");
  const [here, elsewhere] = [await signIn(email), await signIn(email)];
  await here.goto("/account");
  await field(here, "Current password").fill(PASSWORD);
  await field(here, "New password").fill("a better password");
  await button(here, "Change the password").click();
  await expect(notice(here)).toContainText("Your password is changed");
  await expectSignedOut(elsewhere);
  await fillSignIn(elsewhere, email, "a better password");
  await expect(heading(elsewhere)).toHaveText(email);
});

test("disabling a user ends their session, and keeps them out", async ({ signIn, registry }) => {
  const email = await createUser(registry, "editor");
  const [user, manager] = [await signIn(email), await signIn(IMRO)];
  await manager.goto("/users");
  await button(row(manager, email), "Disable").click();
  await expect(row(manager, email)).toContainText("Disabled");
  await expectSignedOut(user);
  await fillSignIn(user, email, PASSWORD);
  await expect(user.getByRole("alert")).toBeVisible();
});

test("a second factor asks for the app's code, or a recovery code that works once", async ({ signIn, registry }) => {
  const email = await createUser(registry, "viewer");
  const page = await signIn(email);
  await page.goto("/account");
  await link(page, "Set up").click();
  const secret = await page.locator(".secret").innerText();
  await field(page, "Code").fill(totp(secret));
  await field(page, "Current password").fill(PASSWORD);
  await button(page, "Switch on").click();
  const [recoveryCode] = (await page.locator("pre").innerText()).split("\n");

  const signInAgain = async (code: string) => {
    await button(page, "Sign out").click();
    await link(page, "Sign in").click();
    await fillSignIn(page, email, PASSWORD);
    await field(page, "Code").fill(code);
    await button(page, "Sign in").click();
  };
  await signInAgain(totp(secret, 1));
  await expect(link(page, email)).toBeVisible();
  await signInAgain(recoveryCode);
  await expect(link(page, email)).toBeVisible();
  await signInAgain(recoveryCode);
  await expect(page.getByRole("alert")).toContainText("That code is wrong, or was already used.");
  await expectSignedOut(page);
});
