import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { test as base } from "@playwright/test";

export { expect } from "@playwright/test";

const START_TIMEOUT = 120_000;
/** The password of every user whom a test creates. */
export const PASSWORD = "correct horse battery";
/** The server may close an idle connection just as a request is sent on it. */
export const RETRIES_ON_RESET = 2;

/** A running demo registry, with a private database of its own. */
export interface Registry {
  url: string;
  /** The environment in which other `iswc` commands reach the same database. */
  env: NodeJS.ProcessEnv;
  /** All that the server has printed so far, the demo's keys and sign-ins included. */
  output(): string;
}

/** Runs `iswc` on the registry's database, with arguments that hold no spaces. */
export async function command(registry: Registry, line: string, input = ""): Promise<string> {
  const running = promisify(execFile)(process.env.ISWC_PROGRAM!, line.split(" "), { env: registry.env });
  running.child.stdin!.end(input);
  return (await running).stdout.trim();
}

async function addressOnceReady(output: () => string, isRunning: () => boolean): Promise<string> {
  const deadline = Date.now() + START_TIMEOUT;
  while (isRunning() && Date.now() < deadline) {
    const url = output().match(/The ISWC registry is at (\S+)[^]*\n  curl /)?.[1];
    const reply = url && (await fetch(`${url}/readyz`, { signal: AbortSignal.timeout(5000) }).catch(() => undefined));
    if (reply && reply.ok) return url;
    await sleep(100);
  }
  throw new Error(`The registry did not become ready:\n${output()}`);
}

export const test = base.extend<{}, { registry: Registry }>({
  registry: [
    async ({}, use) => {
      const program = process.env.ISWC_PROGRAM;
      if (!program) throw new Error("Set ISWC_PROGRAM to the path of iswc, or run `make test`.");

      const folder = await mkdtemp(join(tmpdir(), "iswc-"));
      // Under root, the database runs as the postgres user, who must be able to get in.
      await chmod(folder, 0o755);
      // None of the developer's own settings, which may name a real database or mail server.
      const env = { PATH: process.env.PATH, ISWC_DATA_DIR: join(folder, "data") };

      const server = spawn(program, ["serve", "--demo", "--listen", "127.0.0.1:0"], { env });
      let output = "";
      for (const stream of [server.stdout, server.stderr]) {
        stream.setEncoding("utf8").on("data", (text) => (output += text));
      }
      const stopped = once(server, "exit").catch((error) => (output += error));

      try {
        const url = await addressOnceReady(() => output, () => server.exitCode === null && server.signalCode === null);
        await use({ url, env, output: () => output });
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
