import type { Installation, Platform } from "@wadkit/metadata";
import type { Catalog } from "../catalog/catalog.ts";
import { View } from "../catalog/view.ts";
import type { Request } from "../request.ts";
import { type Standing, standingOf } from "./standing.ts";

/** What a request is planned against. */
export interface Setting {
  readonly view: View;
  readonly standing: Standing;
}

export type Settings = (request: Request) => Setting;

/** Gives the setting for each request. Requests with the same channel and Java share one. */
export function createSettings(
  catalog: Catalog,
  platform: Platform,
  installation: Installation | undefined,
): Settings {
  const known = new Map<string, Setting>();
  return ({ channel, java = installation?.java }) => {
    const key = JSON.stringify([channel, java]);
    let setting = known.get(key);
    if (!setting) {
      const view = new View(catalog, platform, { channel, java });
      setting = { view, standing: standingOf(view, installation) };
      known.set(key, setting);
    }
    return setting;
  };
}
