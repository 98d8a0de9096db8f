// Who may call what. A route has several rows when it serves several kinds of target.

import {
  AGENCY_KEYS,
  type Call,
  EVERYONE,
  emailOf,
  type Name,
  RIGHT,
  right,
  SUBSCRIBERS,
  staff,
  USERS,
} from "./access-callers";
import { PASSWORD } from "./fixtures";
import { CREATOR, LONG_REPORT, PUBLIC_KEY, submission, type Targets, word } from "./access-targets";

/** Text that only these callers may ever be shown. */
export type Secret = [text: string, readers: Name[]];

type Make = () => Call | Promise<Call>;

interface Expectations {
  /** Its readers, where allowed, must find it in the reply, and no one else may. */
  shows?: Secret;
  /** The rejection with which a business rule turns away a caller who may use the route, but not on this target. */
  rejection?: RegExp;
  /** What an allowed caller may get in place of a success. */
  otherwise?: number;
}

/** `make` is called again after each allowed call, which may have used its target up. */
export type Row = [route: string, allowed: Name[], make?: Make, expectations?: Expectations];

const ADMIN: Name[] = ["admin"];
const RIGHT_KEY: Name[] = ["right key"];
const OWNERS: Name[] = [...right("viewer"), "admin"];
const MANAGERS: Name[] = ["right manager", "admin"];
const READERS: Name[] = [...staff("viewer"), "admin"];
const INSIDERS: Name[] = [...READERS, ...AGENCY_KEYS];

const BASE_NUMBER: Secret = ["I-990000003-4", INSIDERS];
const PUBLISHER: Secret = ["DEMO MUSIC PUBLISHING", [...INSIDERS, "publisher"]];
const USER: Secret = [emailOf("right approver"), [...OWNERS, "right key"]];
const KEY: Secret = ["private-key-", MANAGERS];
const SFTP_ACCOUNT: Secret = ["private-sftp-", MANAGERS];
const FILE: Secret = ["private-file-", OWNERS];
const FILE_CONTENT: Secret = ["PRIVATE-LINE", OWNERS];
const SUBSCRIPTION: Secret = ["private-firm-", ["right subscriber", "admin"]];

/** Looked for in every reply. */
export const SECRETS = [BASE_NUMBER, PUBLISHER, USER, KEY, SFTP_ACCOUNT, FILE, FILE_CONTENT, SUBSCRIPTION];

const REPORTS = [
  "interests",
  "publisher-allocations",
  "technical-rejections",
  "business-rejections",
  "service-levels",
  "allocations",
  "resolutions",
];

const agency = RIGHT;
const CONFIRMED = { confirmed: "yes" };
const at = (path: string) => () => ({ path });
const query = (query: Call["query"]) => () => ({ query });
const json = (json: unknown) => () => ({ json });
const form = (form: Call["form"]) => () => ({ form });
const withId = (id: () => Promise<string>, others = {}) => async () => ({ form: { id: await id(), ...others } });
/** The same target, but each caller names their own agency, for which they may act. */
const inOwnName = (make: Make) => async () => ({ ...(await make()), inOwnName: true });

function rest(targets: Targets): Row[] {
  const { work, contested, task, suggestion } = targets.kept;
  const [byIswc, byCode] = [{ iswc: work.iswc }, { agency, workCode: work.workcode }];
  const byTitle = { titles: [{ title: work.title }], interestedParties: [CREATOR] };
  const add = () => ({ json: submission() });
  const update = async () => {
    const { workcode, title, iswc } = await targets.work();
    return { json: submission({ workcode, originalTitle: `${title} again`, preferredIswc: iswc }) };
  };
  const batch = (one: Make) => async () => ({ json: [{ submissionId: 1, submission: (await one()).json }] });
  const remove = async () => {
    const { iswc, workcode } = await targets.work();
    return { query: { agency, sourceDb: agency, preferredIswc: iswc, workcode, reasonCode: "A mistake" } };
  };
  const merge = async () => ({
    query: { agency, preferredIswc: (await targets.work()).iswc },
    json: { iswcs: [(await targets.work()).iswc] },
  });
  const demerge = async () => {
    const { iswc, workcode } = await targets.merged();
    return { query: { agency, preferredIswc: iswc, workcode } };
  };
  const decide = async () => ({ query: { agency }, json: [{ taskId: (await targets.task()).id, status: "Approved" }] });
  const review = () => ({ query: { agency }, json: [{ suggestionId: targets.suggestion().id, verdict: "Dismiss" }] });
  const additionalIdentifiers = { isrcs: ["ZZACC2600001"] };
  const recordings = [{ submission: { workcode: "L-1", originalTitle: work.title, interestedParties: [CREATOR], additionalIdentifiers } }];
  const publishers = [{ workcode: "P-1", originalTitle: work.title, interestedParties: [CREATOR] }];
  const everything = { shows: BASE_NUMBER };
  const narrowed = (reader: Name): Expectations => ({ shows: [work.iswc, [reader]] });
  return [
    ["POST /submission", RIGHT_KEY, add],
    ["PUT /submission", RIGHT_KEY, update],
    ["DELETE /submission", RIGHT_KEY, remove],
    ["POST /submission/batch", RIGHT_KEY, batch(add), { rejection: /"code":"115"/ }],
    ["PUT /submission/batch", RIGHT_KEY, batch(update), { rejection: /"code":"115"/ }],
    ["POST /dryRun/submission", RIGHT_KEY, add],
    ["PUT /dryRun/submission", RIGHT_KEY, update],
    ["POST /iswc/merge", RIGHT_KEY, merge],
    ["POST /iswc/merge", RIGHT_KEY, inOwnName(merge), { rejection: /"code":"150"/ }],
    ["DELETE /iswc/merge", RIGHT_KEY, demerge],
    ["POST /dryRun/iswc/merge", RIGHT_KEY, merge],
    ["DELETE /dryRun/iswc/merge", RIGHT_KEY, demerge],
    ["GET /iswc/workflowTasks", RIGHT_KEY, query({ agency }), { shows: [task.title, RIGHT_KEY] }],
    ["GET /iswc/workflowTasks", AGENCY_KEYS, inOwnName(query({})), { shows: [task.title, RIGHT_KEY] }],
    ["PATCH /iswc/workflowTasks", RIGHT_KEY, decide],
    ["PATCH /iswc/workflowTasks", RIGHT_KEY, inOwnName(decide)],
    ["GET /iswc/duplicates", RIGHT_KEY, query({ agency }), { shows: [suggestion, RIGHT_KEY] }],
    ["PATCH /iswc/duplicates", RIGHT_KEY, review],
    ["PATCH /iswc/duplicates", RIGHT_KEY, inOwnName(review), { rejection: /is not open for agency/ }],
    ["GET /notifications", RIGHT_KEY, query({ agency }), { shows: [task.title, RIGHT_KEY] }],
    ["GET /iswc/history", AGENCY_KEYS, query({ iswc: contested.iswc }), { shows: USER }],
    ["GET /iswc/searchByIswc", AGENCY_KEYS, query(byIswc), everything],
    ["GET /iswc/searchByAgencyWorkCode", AGENCY_KEYS, query(byCode), everything],
    ["POST /iswc/searchByTitleAndContributor", AGENCY_KEYS, json(byTitle), everything],
    ["POST /iswc/searchByIswc/batch", AGENCY_KEYS, json([byIswc]), everything],
    ["POST /iswc/searchByAgencyWorkCode/batch", AGENCY_KEYS, json([byCode]), everything],
    ["POST /iswc/searchByTitleAndContributor/batch", AGENCY_KEYS, json([byTitle]), everything],
    ["POST /thirdParty/searchByIswc/batch", ["third party"], json([byIswc]), narrowed("third party")],
    ["POST /thirdParty/searchByIswc/batch", ["third party"], json(byIswc), { shows: [work.workcode, []] }],
    ["GET /iswc/findBySocietyAndWorkCode", AGENCY_KEYS, query(byCode), everything],
    ["POST /iswc/findBySocietyAndWorkCode/batch", AGENCY_KEYS, json([byCode]), everything],
    ["POST /thirdParty/searchByTitleAndContributor", ["third party"], json([byTitle]), narrowed("third party")],
    ["POST /thirdParty/searchByAgencyWorkCode/batch", ["third party"], json([byCode]), narrowed("third party")],
    ["POST /thirdParty/searchByTitleAndContributor/batch", ["third party"], json([byTitle]), narrowed("third party")],
    ["POST /label/submission/batch", ["label"], json(recordings), { shows: [work.iswc, ["label"]] }],
    ["GET /iswc/searchByIsrc", AGENCY_KEYS, query({ isrc: additionalIdentifiers.isrcs[0] }), everything],
    ["POST /publisher/resolution/batch", ["publisher"], json(publishers), narrowed("publisher")],
    ["POST /publisher/allocation/batch", ["publisher"], () => ({ query: { agency }, json: publishers })],
  ];
}

/** The functions behind the pages and REST, called directly. */
function serverFunctions(targets: Targets): Row[] {
  const { work } = targets.kept;
  const change = (request: () => object | Promise<object>) => async () => ({
    arguments: { mode: "Commit", intent: "Add", request: await request() },
  });
  const search = (search: object) => () => ({ arguments: { search, page: { start: 0, length: 10 } } });
  const update = async () => {
    const { workcode, title, iswc } = await targets.work();
    return submission({ workcode, originalTitle: `${title} again`, preferredIswc: iswc });
  };
  const remove = async () => {
    const { iswc, workcode } = await targets.work();
    return { agency, sourcedb: agency, preferredIswc: iswc, workcode, reasonCode: "A mistake" };
  };
  const merge = async () => ({ agency, preferredIswc: (await targets.work()).iswc, iswcs: [(await targets.work()).iswc] });
  const demerge = async () => {
    const { iswc, workcode } = await targets.merged();
    return { agency, preferredIswc: iswc, workcode };
  };
  const decide = async () => ({
    arguments: { agency, decisions: [{ taskId: (await targets.task()).id, status: "Approved" }] },
  });
  return [
    ["POST /api/search", EVERYONE, search({ Title: { titles: [{ title: work.title }] } }), { shows: [work.iswc, EVERYONE] }],
    ["POST /api/add", right("editor"), change(() => submission())],
    ["POST /api/preview", right("editor"), change(() => submission())],
    ["POST /api/update", right("editor"), change(update)],
    ["POST /api/delete", right("editor"), change(remove)],
    ["POST /api/merge", right("editor"), change(merge)],
    ["POST /api/demerge", right("editor"), change(demerge)],
    ["POST /api/decide", right("approver"), decide],
    // Only the job may.
    ["POST /api/approve-overdue", [], () => ({ arguments: { now: "2100-01-01T00:00:00Z" } })],
  ];
}

function publicPages({ kept: { work, contested } }: Targets): Row[] {
  const plain = ["/sign-in", "/sign-in/code", "/sign-up", "/password", "/healthz", "/readyz", "/openapi.json"];
  const guides = ["", "/api", "/api/", "/societies", "/publishers", "/labels", "/third-parties"].map((page) => `/developers${page}`);
  const assets = ["iswc.css", "favicon.svg", "islands.js"].map((name) => `/assets/${name}`);
  return [
    ...[...plain, ...guides, ...assets].map((path): Row => [`GET ${path}`, EVERYONE]),
    // A program built without the bundle has neither.
    ["GET /assets/iswc.js", EVERYONE, undefined, { otherwise: 404 }],
    ["GET /assets/iswc_bg.wasm", EVERYONE, undefined, { otherwise: 404 }],
    ["GET /metrics", []],
    ["GET /schemas/{name}", EVERYONE, at("/schemas/agency.schema.json")],
    ["GET /samples/{name}", EVERYONE, at("/samples/agency.json")],
    ["GET /samples/{name}/acknowledgement", EVERYONE, at("/samples/agency.json/acknowledgement")],
    ["GET /samples/template.xlsx", EVERYONE],
    ["GET /developers/formats/{name}", EVERYONE, at("/developers/formats/cwr")],
    ["GET /language/{code}", EVERYONE, at("/language/en")],
    ["GET /search", EVERYONE, query({ title: work.title }), { shows: [work.iswc, EVERYONE] }],
    ["GET /search/download", EVERYONE, query({ q: work.iswc }), { shows: [work.title, EVERYONE] }],
    ["GET /api/suggest", EVERYONE, query({ text: work.title }), { shows: [work.iswc, EVERYONE] }],
    ["GET /creators/{number}", EVERYONE, at(`/creators/${CREATOR.nameNumber}`)],
    ["GET /works/{iswc}", EVERYONE, at(`/works/${work.iswc}`), { shows: [PUBLISHER[0], READERS] }],
    ["GET /works/{iswc}", EVERYONE, at(`/works/${contested.iswc}`), { shows: [USER[0], OWNERS] }],
    ["GET /works/{iswc}", EVERYONE, at(`/works/${work.iswc}`), { shows: ["History", READERS] }],
  ];
}

function agencyPages(targets: Targets): Row[] {
  const { work, task, suggestion, file, acknowledgement, sheet } = targets.kept;
  const ours = (text: string): Expectations => ({ shows: [text, right("viewer")] });
  const own = query({ workcode: work.workcode });
  const draft = () => ({
    form: {
      sourcedb: agency,
      workcode: word(),
      originalTitle: word(),
      "interestedParties[].nameNumber": CREATOR.nameNumber,
      "interestedParties[].role": CREATOR.role,
    },
  });
  const remove = async () => ({ form: { workcode: (await targets.work()).workcode, reasonCode: "A mistake" } });
  const merge = async () => ({ form: { survivor: (await targets.work()).iswc, iswc: (await targets.work()).iswc } });
  const review = () => ({ form: { pair: targets.suggestion().id, verdict: "Dismiss", ...CONFIRMED } });
  const decide = (button: string) => async () => ({ form: { [button]: (await targets.task()).id } });
  const notOurs = { rejection: /is neither merged directly into/ };
  const report = (name: string, format = ""): Row => [
    "GET /reports/{report}",
    OWNERS,
    () => ({ path: `/reports/${name}`, query: { agency, format } }),
  ];
  return [
    ["GET /", EVERYONE, undefined, ours(task.title)],
    ["GET /our-works", staff("viewer"), query({ text: work.title }), ours(work.workcode)],
    ["GET /our-works/download", staff("viewer"), query({ text: work.title }), ours(work.workcode)],
    ["GET /provisional-works", staff("viewer")],
    ["GET /our-submissions", staff("viewer"), query({ text: work.title }), ours(work.workcode)],
    ["GET /submit", staff("editor")],
    ["GET /submit", right("editor"), own, ours(work.title)],
    ["POST /submit", right("editor"), draft, { rejection: /\[115\]/ }],
    ["GET /api/parties", READERS, query({ text: "example" }), { shows: ["EXAMPLE-THREE", READERS] }],
    ["GET /delete", right("editor"), own, ours(work.title)],
    ["POST /delete", right("editor"), remove],
    ["GET /demerge", right("editor"), async () => ({ query: await targets.merged() }), notOurs],
    ["POST /demerge", right("editor"), async () => ({ form: await targets.merged() }), notOurs],
    ["GET /merge", staff("editor")],
    ["POST /merge/list", staff("editor"), form({ add: work.iswc })],
    ["POST /merge", right("editor"), merge, { rejection: /\[150\]/ }],
    ["GET /duplicates", staff("viewer"), undefined, ours(suggestion)],
    ["POST /duplicates", right("editor"), review, { rejection: /is not open for agency/ }],
    ["GET /tasks", staff("viewer"), undefined, ours(task.title)],
    ["POST /tasks/decide", right("approver"), decide("approve")],
    ["POST /tasks/decide", right("approver"), decide("reject")],
    ["GET /files", staff("viewer"), undefined, { shows: FILE }],
    ["GET /files/{id}", OWNERS, at(`/files/${file}`), { shows: FILE }],
    ["GET /files/{id}/download", OWNERS, at(`/files/${file}/download`), { shows: FILE_CONTENT }],
    ["GET /files/{id}/download", OWNERS, at(`/files/${acknowledgement}/download`), { shows: FILE_CONTENT }],
    ["GET /files/{id}/rejected", OWNERS, at(`/files/${file}/rejected`), { shows: FILE_CONTENT }],
    ["GET /submit", right("editor"), query({ file, position: 0 }), { shows: FILE_CONTENT }],
    ["POST /files/confirm", right("editor"), form({ id: sheet })],
    ["POST /files/columns", right("editor"), form({ id: sheet, line: 1, meanings: "Title" })],
    ["POST /files/parties", right("editor"), form({ id: sheet, names: "Someone", numbers: CREATOR.nameNumber })],
    ["GET /api/progress", OWNERS, query({ id: file })],
    ["POST /files/upload", staff("editor"), () => ({ file: { name: "empty.json", text: "{}" } })],
    ["POST /files/notifications", staff("manager"), form({ format: "json" })],
    ["GET /reports", READERS],
    ["GET /prepared-reports/{id}", right("viewer"), async () => ({ path: await targets.preparedReport() }), ours(work.workcode)],
    ["POST /reports", OWNERS, form(LONG_REPORT)],
    ["GET /reports/{report}", READERS, at("/reports/interests?format=csv"), { shows: [work.workcode, OWNERS] }],
    ...REPORTS.map((name) => report(name)),
    report("interests", "csv"),
    report("interests", "xlsx"),
  ];
}

function accountPages(targets: Targets): Row[] {
  const managers = [...staff("manager"), ...ADMIN];
  const owner = { product: "agency", owner: agency };
  const sftp = (fields: object) => () => ({ form: { username: word(), publicKey: PUBLIC_KEY, ...fields } });
  const invite = (fields: object) => () => ({ form: { email: `${word()}@invited.example`, ...fields } });
  const key = withId(() => targets.key(), CONFIRMED);
  const subscribersKey = withId(() => targets.subscribersKey(), CONFIRMED);
  const change = withId(async () => (await targets.invitation()).id, { role: "editor", disabled: "false" });
  const request = { organization: "A firm", product: "third-party", owner: "PADPIDA-2", plan: "high" };
  const link = async () => ({ path: (await targets.invitation()).path });
  return [
    ["GET /users", managers, undefined, { shows: ["@invited.example", MANAGERS] }],
    ["POST /users", MANAGERS, invite({ role: "manager", agency })],
    ["POST /users/change", MANAGERS, change],
    ["GET /keys", [...managers, ...SUBSCRIBERS], undefined, { shows: KEY }],
    ["POST /keys", MANAGERS, form(owner)],
    ["POST /keys", ADMIN, form({ ...owner, plan: "high" })],
    ["POST /keys", ADMIN, form({ ...owner, sourcedb: "058" })],
    ["POST /keys", ADMIN, form({ product: "third-party", owner: "PADPIDA-3" })],
    ["POST /keys/rotate", MANAGERS, key],
    ["POST /keys/rotate", SUBSCRIPTION[1], subscribersKey],
    ["POST /keys", ADMIN, form({ product: "label", owner: "PADPIDA-4" })],
    ["POST /keys/revoke", MANAGERS, withId(() => targets.key())],
    ["POST /keys/revoke", MANAGERS, key],
    ["POST /keys/revoke", SUBSCRIPTION[1], subscribersKey],
    ["GET /sftp-accounts", managers, undefined, { shows: SFTP_ACCOUNT }],
    ["POST /sftp-accounts", MANAGERS, sftp(owner)],
    ["POST /sftp-accounts", ADMIN, sftp({ product: "third-party", owner: "PADPIDA-3" })],
    ["POST /sftp-accounts/delete", MANAGERS, async () => ({ form: { username: await targets.sftpAccount() } })],
    ["POST /sftp-accounts/delete", MANAGERS, async () => ({ form: { username: await targets.sftpAccount(), ...CONFIRMED } })],
    ["GET /developers/keys", SUBSCRIBERS, undefined, { shows: SUBSCRIPTION }],
    ["POST /developers/keys", SUBSCRIBERS, form(request)],
    ["POST /developers/keys/collect", ["right subscriber"], withId(() => targets.approvedSubscription())],
    ["GET /account", USERS],
    ["POST /account/digest", staff("approver"), form({ digest: "on" })],
    ["POST /account/password", USERS, form({ current: PASSWORD, password: PASSWORD })],
    ["GET /account/second-factor", USERS],
    ["POST /account/second-factor", USERS, form({ current: PASSWORD })],
    ["POST /sign-up", EVERYONE, invite({})],
    ["POST /password", EVERYONE, invite({})],
    ["GET /password/{token}", EVERYONE, link],
    ["POST /password/{token}", EVERYONE, async () => ({ ...(await link()), form: { password: PASSWORD } })],
    // It is only for someone who has just given their password.
    ["POST /sign-in/code", [], form({ code: "000000" })],
  ];
}

function adminPages(targets: Targets): Row[] {
  const pages = ["", "/agencies", "/ranges", "/publishers", "/plans", "/audit", "/outbox", "/settings", "/titles"];
  const parties = { name: "parties.csv", text: "name_number,base_number,last_name\n" };
  return [
    ...pages.map((page): Row => [`GET /admin${page}`, ADMIN]),
    ["GET /admin/parties", ADMIN, query({ text: "example" }), { shows: BASE_NUMBER }],
    ["POST /admin/parties/upload", ADMIN, () => ({ file: parties })],
    ["GET /admin/subscriptions", ADMIN, undefined, { shows: SUBSCRIPTION }],
    ["POST /admin/subscriptions", ADMIN, withId(() => targets.subscription(), { approve: "true" })],
    ["POST /admin/agencies", ADMIN, form({ code: "777", name: "A new agency" })],
    ["POST /admin/hubs", ADMIN, form({ agency, hub: "777" })],
    ["POST /admin/ranges", ADMIN, form({ agency, first: 920000000, last: 920000009 })],
    ["POST /admin/ranges/remove", ADMIN, form({ start: 920000000, ...CONFIRMED })],
    ["POST /admin/publishers", ADMIN, form({ code: "SONGS", nameNumber: 99000001028 })],
    ["POST /admin/plans", ADMIN, form({ name: "trial", perMinute: 10 })],
    ["POST /admin/settings", ADMIN, form({ name: "WorkflowAutoApproveDays", inherit: "" })],
    // No workflow is stuck, and only an admin gets far enough to be told so.
    ["POST /admin/workflows/settle", ADMIN, form({ id: 1 }), { otherwise: 400 }],
  ];
}

export function table(targets: Targets): Row[] {
  return [
    ...[rest, serverFunctions, publicPages, agencyPages, accountPages, adminPages].flatMap((rows) => rows(targets)),
    // These come last, since they change who the callers are.
    ["POST /sign-out", EVERYONE, form({})],
    ["POST /sign-in", EVERYONE, form({ email: emailOf("wrong subscriber"), password: PASSWORD })],
  ];
}
