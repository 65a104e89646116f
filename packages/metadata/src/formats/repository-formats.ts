import type { RepositoryFormat } from "./format.ts";
import { jarsFormat } from "./jars/format.ts";
import { osgiIndexFormat } from "./osgi-index/format.ts";
import { artifactsOnlyFormat, p2Format } from "./p2/format.ts";
import { siteXmlFormat } from "./site-xml/format.ts";

/** In the order in which they are tried for a folder that has no UPDATE.XML. */
export const repositoryFormats: readonly RepositoryFormat[] = [
  p2Format,
  jarsFormat,
  osgiIndexFormat,
  siteXmlFormat,
  artifactsOnlyFormat,
];
