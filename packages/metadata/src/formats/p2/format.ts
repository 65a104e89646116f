import type { RepositoryFormat } from "../format.ts";

export const p2Format: RepositoryFormat = {
  name: "p2",
  index: /\/(p2\.index|(content|compositeContent)\.(xml|jar|xml\.xz))$/i,
  read: async (url, context, options) =>
    (await import("./repository.ts")).readP2Repository(url, context, options),
};

/** A folder with an artifact index and no metadata. It has no units, and holds the files of other repositories'. */
export const artifactsOnlyFormat: RepositoryFormat = {
  name: "p2 artifacts",
  index: /\/(artifacts|compositeArtifacts)\.(xml|jar|xml\.xz)$/i,
  read: async (url, context, options) =>
    (await import("./repository.ts")).readP2Artifacts(url, context, options),
};
