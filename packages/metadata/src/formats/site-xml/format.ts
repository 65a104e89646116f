import type { RepositoryFormat } from "../format.ts";

export const siteXmlFormat: RepositoryFormat = {
  name: "site.xml",
  root: /^<site(\s|\/?$)/,
  read: async (url, context, options) => (await import("./site.ts")).readSiteXml(url, context, options),
};
