import type { RepositoryFormat } from "./format.ts";
import { jarsFormat } from "./jars/format.ts";
import { p2Format } from "./p2/format.ts";

/** In the order in which they are tried for a folder that has no UPDATE.XML. */
export const repositoryFormats: readonly RepositoryFormat[] = [p2Format, jarsFormat];
