import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test as base } from "@playwright/test";

export { expect } from "@playwright/test";

const START_TIMEOUT = 120_000;

/** A running demo registry, with a private database of its own. */
export interface Registry {
  url: string;
  /** The environment in which other `iswc` commands reach the same database. */
  env: NodeJS.ProcessEnv;
  /** All that the server has printed so far, the demo's keys and sign-ins included. */
  output(): string;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function waitUntilReady(registry: Registry, isRunning: () => boolean): Promise<void> {
  const deadline = Date.now() + START_TIMEOUT;
  while (isRunning() && Date.now() < deadline) {
    const reply = await fetch(`${registry.url}/readyz`, { signal: AbortSignal.timeout(5000) }).catch(() => undefined);
    if (reply?.ok) return;
    await sleep(100);
  }
  throw new Error(`The registry did not become ready:\n${registry.output()}`);
}

export const test = base.extend<{}, { registry: Registry }>({
  registry: [
    async ({}, use) => {
      const program = process.env.ISWC_PROGRAM;
      if (!program) throw new Error("Set ISWC_PROGRAM to the path of iswc, or run `make test`.");

      const folder = await mkdtemp(join(tmpdir(), "iswc-"));
      // Under root, the database runs as the postgres user, who must be able to get in.
      await chmod(folder, 0o755);
      const env = { ...process.env, ISWC_DATA_DIR: join(folder, "data"), DATABASE_URL: undefined };
      const address = `127.0.0.1:${await freePort()}`;

      const server = spawn(program, ["serve", "--demo", "--listen", address], { env });
      let output = "";
      for (const stream of [server.stdout, server.stderr]) {
        stream.setEncoding("utf8").on("data", (text) => (output += text));
      }
      const stopped = once(server, "exit").catch((error) => (output += error));

      try {
        const registry = { url: `http://${address}`, env, output: () => output };
        await waitUntilReady(registry, () => server.exitCode === null && server.signalCode === null);
        await use(registry);
      } finally {
        server.kill("SIGTERM");
        await stopped;
        await rm(folder, { recursive: true, force: true });
      }
    },
    { scope: "worker", timeout: START_TIMEOUT + 30_000 },
  ],

  baseURL: ({ registry }, use) => use(registry.url),
});
