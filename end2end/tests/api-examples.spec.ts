import { execFileSync } from "node:child_process";
import { command, expect, test } from "./fixtures";

// An option of its own gives this file a worker of its own, and so a fresh demo.
test.use({ video: { mode: "off" }, screenshot: "off" });

test("every example in the API reference works on the demo, in order", async ({ page, registry }) => {
  const keys = {
    agency: await command(registry, "key create --agency 128"),
    publisher: await command(registry, "key create --publisher DEMO"),
    label: await command(registry, "key create --record-label PADPIDA2"),
    thirdParty: await command(registry, "key create --third-party PADPIDA1"),
  };
  await page.goto("/developers/api/");
  const examples = await page.locator("pre.curl").allTextContents();
  expect(examples.length).toBeGreaterThan(30);
  for (const example of examples) {
    const audience = example.match(/\/(publisher|label|thirdParty)\//)?.[1] ?? "agency";
    const env = { PATH: process.env.PATH, KEY: keys[audience as keyof typeof keys] };
    const reply = execFileSync("sh", ["-c", `${example} --silent --write-out '\\n%{http_code}'`], { env }).toString();
    expect.soft(reply, example).toMatch(/\n2\d\d$/);
    expect.soft(reply, example).not.toMatch(/"rejection":\{|"Rejected"/);
  }
});
