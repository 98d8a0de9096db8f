// Everyone who might call the registry, and how they call it.

import type { APIRequest, APIRequestContext } from "@playwright/test";
import { command, PASSWORD, type Registry, RETRIES_ON_RESET } from "./fixtures";

/** The agency that owns every target. */
export const RIGHT = "128";
/** An agency with no part in any target. */
export const WRONG = "052";

const ROLES = ["viewer", "editor", "approver", "manager"] as const;
type Role = (typeof ROLES)[number];
type Side = "right" | "wrong";
type User = `${Side} ${Role}` | `${Side} subscriber` | "admin";
export type Name = User | `${Side} key` | "nobody" | "third party" | "publisher" | "label";

const from = (side: Side, least: Role) => ROLES.slice(ROLES.indexOf(least)).map((role): User => `${side} ${role}`);
/** The right agency's staff, from this role up. */
export const right = (least: Role): Name[] => from("right", least);
/** Both agencies' staff, from this role up. */
export const staff = (least: Role): Name[] => [...from("right", least), ...from("wrong", least)];
export const SUBSCRIBERS: Name[] = ["right subscriber", "wrong subscriber"];
export const AGENCY_KEYS: Name[] = ["right key", "wrong key"];
export const USERS: Name[] = [...staff("viewer"), ...SUBSCRIBERS, "admin"];
export const EVERYONE: Name[] = ["nobody", "third party", "publisher", "label", ...AGENCY_KEYS, ...USERS];

export const agencyOf = (name: Name) => (name.startsWith("right") ? RIGHT : WRONG);
export const emailOf = (name: Name) => `${name.replace(" ", ".")}@access.example`;

export interface Call {
  /** When the route's own path has a placeholder. */
  path?: string;
  query?: Record<string, string | number>;
  /** Each caller puts their own agency in the query. */
  inOwnName?: boolean;
  json?: unknown;
  /** A server function's arguments, which go as JSON with the CSRF token in a header. */
  arguments?: object;
  form?: Record<string, string | number>;
  file?: { name: string; text: string };
}

export const needsToken = (call: Call) => Boolean(call.form || call.file || call.arguments);

export interface Reply {
  status: number;
  location: string;
  text: string;
}

export function extract(text: string, pattern: RegExp): string {
  const found = text.match(pattern);
  if (!found) throw new Error(`Nothing matches ${pattern} in: ${text.replace(/<[^>]*>/g, " ").slice(0, 1000)}`);
  return found[1];
}

export class Caller {
  private token?: string;

  constructor(readonly context: APIRequestContext) {}

  async csrf(): Promise<string> {
    if (!this.token) this.token = extract((await this.send("GET /sign-in")).text, /name="csrf" value="([^"]+)"/);
    return this.token;
  }

  /** A form carries the caller's own CSRF token, unless `token` is another, or null for none. */
  async send(route: string, call: Call = {}, token?: string | null): Promise<Reply> {
    const [method, path] = route.split(" ");
    const csrf: Record<string, string> =
      needsToken(call) && token !== null ? { csrf: token ?? (await this.csrf()) } : {};
    const file = call.file && { name: call.file.name, mimeType: "text/plain", buffer: Buffer.from(call.file.text) };
    const response = await this.context.fetch(call.path ?? path, {
      method,
      params: call.query,
      headers: call.arguments && csrf.csrf ? { "x-csrf-token": csrf.csrf } : {},
      data: call.json ?? call.arguments,
      form: call.form && { ...csrf, ...call.form },
      multipart: file && { ...csrf, file },
      maxRedirects: 0,
      maxRetries: RETRIES_ON_RESET,
    });
    const headers = response.headers();
    // A new session has a new token.
    if (headers["set-cookie"]) this.token = undefined;
    const reply = { status: response.status(), location: headers.location ?? "", text: await response.text() };
    await response.dispose();
    return reply;
  }

  /** For setting the scene, where a failure ends the test. */
  async must(route: string, call?: Call): Promise<Reply> {
    const reply = await this.send(route, call);
    if (reply.status >= 400) throw new Error(`${route} answered ${reply.status}: ${reply.text.slice(0, 3000)}`);
    return reply;
  }
}

export async function keyHolder(request: APIRequest, registry: Registry, holder: string): Promise<Caller> {
  const extraHTTPHeaders = { "Ocp-Apim-Subscription-Key": await command(registry, `key create ${holder}`) };
  return new Caller(await request.newContext({ baseURL: registry.url, extraHTTPHeaders }));
}

export async function createCallers(request: APIRequest, registry: Registry): Promise<Record<Name, Caller>> {
  const holders: Partial<Record<Name, string>> = {
    "third party": "--third-party PADPIDA-ACCESS",
    publisher: "--publisher DEMO",
    label: "--record-label PADPIDA-LABEL",
    "right key": `--agency ${RIGHT}`,
    "wrong key": `--agency ${WRONG}`,
  };
  const create = async (name: Name) => {
    const holder = holders[name];
    if (holder) return keyHolder(request, registry, holder);
    const caller = new Caller(await request.newContext({ baseURL: registry.url }));
    if (name === "nobody") return caller;
    const agency = staff("viewer").includes(name) ? ` --agency ${agencyOf(name)}` : "";
    await command(registry, `user create ${emailOf(name)} --role ${name.split(" ").pop()}${agency}`, PASSWORD);
    await caller.must("POST /sign-in", { form: { email: emailOf(name), password: PASSWORD } });
    return caller;
  };
  return Object.fromEntries(await Promise.all(EVERYONE.map(async (name) => [name, await create(name)])));
}
