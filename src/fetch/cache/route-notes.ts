// What a route gave for a version the last time. For a module with no pin and no checksum database, this alone says
// which cached content is meant; it is kept by route, so that a workspace with other sources is not misled.
import type { ModuleVersion } from "../../go/module-version.js";
import { shownAddress } from "../net/address.js";
import { isFolder, type Route } from "../proxy/routes.js";
import type { ModuleCache } from "./module-cache.js";

type Topic = "zip" | "mod" | "info";

export function recall(cache: ModuleCache, route: Route, module: ModuleVersion, topic: Topic): string | undefined {
  // A folder can be read again for nothing, and its owner may have changed it.
  return route.steps.every(isFolder) ? undefined : cache.note(module, `${topic} ${nameOf(route)}`);
}

export function remember(cache: ModuleCache, route: Route, module: ModuleVersion, topic: Topic, text: string): void {
  const names = route.steps.every(isFolder) ? [] : [nameOf(route)];
  // GOPROXY=off means "what was fetched before", as it does for go.
  if (route.setting === "GOPROXY") names.push("off");
  const topics = names.map((name) => `${topic} ${name}`);
  cache.storeNote(module, topics, text);
}

function nameOf({ steps }: Route): string {
  return steps.map(({ to }) => (to instanceof URL ? shownAddress(to) : to)).join(" ");
}
