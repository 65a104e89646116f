import type { RepositoryFormat } from "../format.ts";

export const p2Format: RepositoryFormat = {
  name: "p2",
  index: /\/(p2\.index|(content|compositeContent)\.(xml|jar|xml\.xz))$/i,
  read: async (url, context, options) =>
    (await import("./repository.ts")).readP2Repository(url, context, options),
};
