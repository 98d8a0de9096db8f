// Things that belong to the right agency or the right subscriber, made through the product.

import { createHash } from "node:crypto";
import { command, expect, type Registry } from "./fixtures";
import { type Caller, extract, type Name, RIGHT } from "./access-callers";

/** From the demo's register: a creator and a publisher of the right agency, and a creator of its partner. */
export const LONG_REPORT = { report: "interests", agency: RIGHT, from: "2000-01-01", to: "2099-01-01", format: "csv" };
export const CREATOR = { nameNumber: 99000000325, role: "CA" };
const PUBLISHER = { nameNumber: 99000000913, role: "E" };
const PARTNERS_CREATOR = { nameNumber: 99000000717, role: "CA" };
/** A third agency, whose changes give the right one its tasks. */
export const PARTNER = "021";
/** One for each call that uses a suggestion up, and one that stays. */
const SUGGESTIONS = 6;
/** Its private half was never kept. */
export const PUBLIC_KEY = "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIGSjv6RP+iagowle7d+JBFbH3bbtN/YF/1u6eLbRMfj1";

export interface Work {
  iswc: string;
  workcode: string;
  title: string;
}

let serial = 0;

/** A word unlike any other, so that no two titles match by accident. */
export function word(): string {
  const bytes = createHash("sha256").update(`${serial++}`).digest().subarray(0, 12);
  return String.fromCharCode(...bytes.map((byte) => 97 + (byte % 26)));
}

export function submission(changes: object = {}) {
  const work = { workcode: word().toUpperCase(), originalTitle: word(), interestedParties: [CREATOR, PUBLISHER] };
  return { agency: RIGHT, sourcedb: Number(RIGHT), ...work, ...changes };
}

function exchangeFile() {
  const fileHeader = {
    submittingAgency: RIGHT,
    submittingSourcedb: Number(RIGHT),
    fileCreationDateTime: "2026-03-02T09:30:00Z",
    receivingAgency: "315",
  };
  const addSubmissions = [{ submissionId: 1, ...submission({ workcode: "PRIVATE-LINE", interestedParties: [] }) }];
  return { name: `private-file-${word()}.json`, text: JSON.stringify({ fileHeader, addSubmissions }) };
}

export class Targets {
  /** These stay as they are, for the calls that only read. */
  kept!: {
    work: Work; contested: Work; task: Work; suggestion: string; file: string; acknowledgement: string; sheet: string;
  };
  private suggestions: { id: number; title: string }[] = [];

  constructor(
    private readonly callers: Record<Name, Caller>,
    private readonly partner: Caller,
  ) {}

  async prepare(registry: Registry): Promise<void> {
    await this.suggestDuplicates(registry);
    await Promise.all([this.key(), this.sftpAccount(), this.invitation(), this.subscribersKey()]);
    this.kept = {
      work: await this.work(),
      contested: await this.contestedWork(),
      task: await this.task(),
      suggestion: this.suggestion().title,
      ...(await this.processedFile()),
      sheet: await this.checkedSheet(),
    };
  }

  async work(changes: object = {}, sender = this.callers["right key"]): Promise<Work> {
    const json = submission(changes);
    const { iswc } = JSON.parse((await sender.must("POST /submission", { json })).text).verifiedSubmission;
    return { iswc, workcode: json.workcode, title: json.originalTitle };
  }

  /** The parent's ISWC, and the work code of the work merged into it. */
  async merged(): Promise<{ iswc: string; workcode: string }> {
    const [parent, child] = [await this.work(), await this.work()];
    const query = { agency: RIGHT, preferredIswc: parent.iswc };
    await this.callers["right key"].must("POST /iswc/merge", { query, json: { iswcs: [child.iswc] } });
    return { iswc: parent.iswc, workcode: child.workcode };
  }

  async task(): Promise<Work & { id: number }> {
    const interestedParties = [CREATOR, PARTNERS_CREATOR];
    const work = await this.work({ interestedParties });
    const theirs = { agency: PARTNER, sourcedb: Number(PARTNER), workcode: work.workcode, interestedParties };
    await this.work({ ...theirs, originalTitle: work.title }, this.partner);
    await this.work({ ...theirs, originalTitle: `${work.title} ${word()}` }, this.partner);
    const { text } = await this.callers["right key"].must("GET /iswc/workflowTasks", { query: { agency: RIGHT } });
    const tasks: { workflowTaskId: number; iswcMetadata: Work[] }[] = JSON.parse(text);
    return { ...work, id: tasks.find((task) => task.iswcMetadata[0].iswc === work.iswc)!.workflowTaskId };
  }

  /** A work whose history names one of the right agency's users, who rejected a change to it. */
  private async contestedWork(): Promise<Work> {
    const task = await this.task();
    await this.callers["right approver"].must("POST /tasks/decide", { form: { reject: task.id, confirmed: "yes" } });
    return task;
  }

  private async suggestDuplicates(registry: Registry): Promise<void> {
    const places = Array.from({ length: SUGGESTIONS }, () => `${word()} ${word()}`);
    for (const place of places) {
      await this.work({ originalTitle: `The Ballad of ${place}` });
      await this.work({ originalTitle: `${place} (Ballad)` });
    }
    await command(registry, "job run duplicates");
    const { text } = await this.callers["right key"].must("GET /iswc/duplicates", { query: { agency: RIGHT } });
    const found: { suggestionId: number; older: { originalTitle: string } }[] = JSON.parse(text);
    this.suggestions = places.map((title) => {
      return { id: found.find(({ older }) => older.originalTitle.includes(title))!.suggestionId, title };
    });
  }

  suggestion(): { id: number; title: string } {
    return this.suggestions.pop()!;
  }

  private async processedFile(): Promise<{ file: string; acknowledgement: string }> {
    const editor = this.callers["right editor"];
    const { location } = await editor.must("POST /files/upload", { file: exchangeFile() });
    const page = async () => (await editor.must(`GET ${location}`)).text;
    await expect.poll(page, { timeout: 60_000 }).toContain("Download the acknowledgement");
    return { file: extract(location, /(\d+)$/), acknowledgement: extract(await page(), /\/files\/(\d+)\/download/) };
  }

  private async checkedSheet(): Promise<string> {
    const editor = this.callers["right editor"];
    const text = `Work code,Title,IPI\n${word()},${word()},${CREATOR.nameNumber}\n`;
    const { location } = await editor.must("POST /files/upload", { file: { name: `private-file-${word()}.csv`, text } });
    const page = async () => (await editor.must(`GET ${location}`)).text;
    await expect.poll(page, { timeout: 60_000 }).toContain("Confirm and register");
    return extract(location, /(\d+)$/);
  }

  /** The address of its download. */
  async preparedReport(): Promise<string> {
    const viewer = this.callers["right viewer"];
    await viewer.must("POST /reports", { form: LONG_REPORT });
    const page = async () => (await viewer.must("GET /reports")).text;
    await expect.poll(page, { timeout: 30_000 }).not.toContain("Being prepared");
    return extract(await page(), /href="(\/prepared-reports\/\d+)"/);
  }

  async key(): Promise<string> {
    const label = `private-key-${word()}`;
    const { text } = await this.callers["right manager"].must("POST /keys", { form: { label } });
    return extract(text, new RegExp(`(\\d+) ${label}`));
  }

  async sftpAccount(): Promise<string> {
    const form = { username: `private-sftp-${word()}`, publicKey: PUBLIC_KEY };
    await this.callers["right manager"].must("POST /sftp-accounts", { form });
    return form.username;
  }

  /** An invited user's id, and the path of their link. */
  async invitation(): Promise<{ id: string; path: string }> {
    const email = `${word()}@invited.example`;
    const { text } = await this.callers["right manager"].must("POST /users", { form: { email, role: "viewer" } });
    const id = extract(text, new RegExp(`${email}.*?name="id" value="(\\d+)"`, "s"));
    return { id, path: extract(text, /(\/password\/[\w-]+)/) };
  }

  async subscription(): Promise<string> {
    const form = { organization: `private-firm-${word()}`, product: "third-party", owner: "PADPIDA-1", plan: "high" };
    await this.callers["right subscriber"].must("POST /developers/keys", { form });
    const { text } = await this.callers.admin.must("GET /admin/subscriptions");
    return extract(text, new RegExp(`${form.organization}.*?name="id" value="(\\d+)"`, "s"));
  }

  async approvedSubscription(): Promise<string> {
    const id = await this.subscription();
    await this.callers.admin.must("POST /admin/subscriptions", { form: { id, approve: "true" } });
    return id;
  }

  async subscribersKey(): Promise<string> {
    const form = { id: await this.approvedSubscription() };
    const { text } = await this.callers["right subscriber"].must("POST /developers/keys/collect", { form });
    return extract(text, /(\d+) private-firm-/);
  }
}
