// The routes that the program really has, each as `METHOD /path`.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const METHODS = ["get", "post", "put", "patch", "delete", "head", "options", "any"];

function rustSources(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return rustSources(path);
    return entry.name.endsWith(".rs") ? [readFileSync(path, "utf8")] : [];
  });
}

function captures(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1]);
}

/** What stands between the brackets of each `.route(…)`. */
function routeArguments(source: string): string[] {
  return source
    .split(".route(")
    .slice(1)
    .map((rest) => {
      let end = 0;
      for (let depth = 1; depth > 0 && end < rest.length; end++) depth += { "(": 1, ")": -1 }[rest[end]] ?? 0;
      return rest.slice(0, end - 1).trim();
    });
}

/** A literal path, or those of the two lists from which routes are made in a loop. */
function paths(declaration: string, source: string): string[] {
  if (declaration.startsWith("asset.path")) return captures(source, /"(\/assets\/[^"]+)"/g);
  if (declaration.startsWith('&format!("/developers/{}", guide.slug)')) {
    return captures(source, /slug: "([^"]+)"/g).map((slug) => `/developers/${slug}`);
  }
  return captures(declaration, /^"([^"]+)"/g);
}

function routerRoutes(source: string): string[] {
  const unknown = source.match(/\.(nest|nest_service|route_service|fallback_service|leptos_routes\w*)\(/);
  if (unknown) throw new Error(`Cannot find the routes behind ${unknown[0]}…)`);
  return routeArguments(source).flatMap((declaration) => {
    const methods = captures(declaration, new RegExp(`\\b(${METHODS.join("|")})\\(`, "g"));
    const routes = paths(declaration, source).flatMap((path) => methods.map((name) => `${name.toUpperCase()} ${path}`));
    if (routes.length === 0) throw new Error(`Cannot read .route(${declaration})`);
    return routes;
  });
}

function serverFunctions(source: string): string[] {
  return captures(source, /#\[server\b([^\]]*)\]/g).map((options) => {
    const [endpoint] = captures(options, /endpoint = "([^"]+)"/g);
    if (!endpoint) throw new Error(`#[server${options}] names no endpoint`);
    return `${options.includes("GetUrl") ? "GET" : "POST"} /api/${endpoint}`;
  });
}

function explorerRoutes(source: string): string[] {
  return captures(source, /(?:SwaggerUi::new|external_url_unchecked)\("([^"]+)"/g).map((path) => `GET ${path}`);
}

export function declaredRoutes(description: { paths: Record<string, object> }): string[] {
  const rest = Object.entries(description.paths).flatMap(([path, item]) =>
    METHODS.filter((name) => name in item).map((name) => `${name.toUpperCase()} ${path}`),
  );
  const sources = ["app/src", "server/src"].flatMap((folder) => rustSources(join(ROOT, folder)));
  const others = [routerRoutes, serverFunctions, explorerRoutes].flatMap((find) => sources.flatMap(find));
  return [...new Set([...rest, ...others])].sort();
}
