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

/** A literal path, or the assets', whose routes are made in a loop. */
function paths(declaration: string, source: string): string[] {
  if (declaration.startsWith("asset.path")) return captures(source, /"(\/assets\/[^"]+)"/g);
  return captures(declaration, /^"([^"]+)"/g);
}

/** The plain axum routes. Leptos lists its own. */
function routerRoutes(source: string): string[] {
  const unknown = source.match(/\.(nest|nest_service|route_service|fallback_service)\(/);
  if (unknown) throw new Error(`Cannot find the routes behind ${unknown[0]}…)`);
  const declarations = routeArguments(source).filter((declaration) => !declaration.startsWith("function_path,"));
  return declarations.flatMap((declaration) => {
    const methods = captures(declaration, new RegExp(`\\b(${METHODS.join("|")})\\(`, "g"));
    const routes = paths(declaration, source).flatMap((path) => methods.map((name) => `${name.toUpperCase()} ${path}`));
    if (routes.length === 0) throw new Error(`Cannot read .route(${declaration})`);
    return routes;
  });
}

/** `leptosRoutes` is what `iswc routes` prints: every page and server function. */
export function declaredRoutes(description: { paths: Record<string, object> }, leptosRoutes: string): string[] {
  const rest = Object.entries(description.paths).flatMap(([path, item]) =>
    METHODS.filter((name) => name in item).map((name) => `${name.toUpperCase()} ${path}`),
  );
  const sources = ["app/src", "server/src"].flatMap((folder) => rustSources(join(ROOT, folder)));
  const others = sources.flatMap(routerRoutes);
  return [...new Set([...rest, ...leptosRoutes.split("\n"), ...others])].sort();
}
