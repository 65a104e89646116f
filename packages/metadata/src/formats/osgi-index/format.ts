import type { RepositoryFormat } from "../format.ts";

export const osgiIndexFormat: RepositoryFormat = {
  name: "OSGi",
  root: /^<([\w.-]+:)?repository\s[^>]*osgi\.org\/xmlns\/repository\/v1\./,
  read: async (url, context, options) =>
    (await import("./repository.ts")).readOsgiRepository(url, context, options),
};
