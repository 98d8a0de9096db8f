import type { Call, Caller, Name, Reply } from "./access-callers";
import { agencyOf, createCallers, EVERYONE, keyHolder, needsToken } from "./access-callers";
import { declaredRoutes } from "./access-routes";
import { type Row, SECRETS, table } from "./access-table";
import { PARTNER, Targets } from "./access-targets";
import { command, expect, test } from "./fixtures";

// Tracing thousands of requests is slow. Switching it off also gives this file a worker, and so a registry, of its own.
test.use({ trace: "off" });

function isRefusal({ status, location }: Reply): boolean {
  return [401, 403, 404].includes(status) || (status === 303 && location.startsWith("/sign-in?next="));
}

/**
 * Returns the row's faults. All who must be refused go first, at the target of the first allowed call, so that
 * its success shows both that the request was sound and that they left the target alone.
 */
async function tryRow(row: Row, callers: Record<Name, Caller>): Promise<string[]> {
  const [route, allowed, make = (): Call => ({}), { shows, rejection, otherwise } = {}] = row;
  const faults: string[] = [];
  let call = await make();

  const attempt = async (name: Name, isAllowed: boolean, token?: string | null) => {
    const query = call.inOwnName ? { ...call.query, agency: agencyOf(name) } : call.query;
    const reply = await callers[name].send(route, { ...call, query }, token);
    // A form that redirects says on the next page what it rejected.
    if (rejection && reply.location && !isRefusal(reply)) {
      reply.text = (await callers[name].send(`GET ${reply.location}`)).text;
    }
    const forgery = token === undefined ? "" : ` with ${token ? "another's" : "no"} CSRF token`;
    const fault = (what: string) =>
      faults.push(`${route} ${call.path ?? ""} as ${name}${forgery}: ${what} (${reply.status})`);

    const isRefused = isRefusal(reply) || Boolean(rejection?.test(reply.text));
    const hasFailed = isRefused || reply.status >= 400 || reply.text.includes('"rejection":{"code":"');
    if (reply.status >= 500) fault("the server failed");
    else if (forgery ? reply.status !== 403 : !isAllowed && !isRefused) fault("not refused");
    else if (isAllowed && hasFailed && reply.status !== otherwise) fault("did not succeed");

    for (const [text, readers] of shows ? [...SECRETS, shows] : SECRETS) {
      const mayRead = readers.includes(name) && (isAllowed || text !== shows?.[0]);
      if (!mayRead && reply.text.includes(text)) fault(`was shown ${text}`);
    }
    if (isAllowed && shows?.[1].includes(name) && !reply.text.includes(shows[0])) fault(`was not shown ${shows[0]}`);
  };

  await Promise.all(EVERYONE.filter((name) => !allowed.includes(name)).map((name) => attempt(name, false)));
  if (needsToken(call)) {
    const [victim = "nobody"] = allowed;
    await attempt(victim, false, null);
    await attempt(victim, false, await callers[victim === "nobody" ? "publisher" : "nobody"].csrf());
  }
  if (route.startsWith("GET ")) {
    await Promise.all(allowed.map((name) => attempt(name, true)));
    return faults;
  }
  for (const name of allowed) {
    if (name !== allowed[0]) call = await make();
    await attempt(name, true);
  }
  return faults;
}

test("every route lets in those whom it is for, and no one else", async ({ playwright, registry }) => {
  test.slow();
  const callers = await createCallers(playwright.request, registry);
  const partner = await keyHolder(playwright.request, registry, `--agency ${PARTNER}`);
  const targets = new Targets(callers, partner);
  await targets.prepare(registry);
  const rows = table(targets);

  const description = JSON.parse((await callers.nobody.must("GET /openapi.json")).text);
  const listed = [...new Set(rows.map(([route]) => route))].sort();
  const declared = declaredRoutes(description, await command(registry, "routes"));
  expect.soft(listed, "the table lists exactly the program's routes").toEqual(declared);

  const faults: string[] = [];
  for (const row of rows) faults.push(...(await tryRow(row, callers)));
  expect(faults).toEqual([]);

  await Promise.all([partner, ...Object.values(callers)].map((caller) => caller.context.dispose()));
});
