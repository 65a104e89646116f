// What the engine needs in order to mirror. It is imported when a mirror is first made.

export { archivePlace } from "../base/archive-urls.ts";
export { indexFileNames, isWrittenBy } from "../formats/p2/write/index-files.ts";
export { withMirrorUrls } from "../load/local.ts";
export { settleFilter } from "../model/filter-settle.ts";
export { copyIdKind, draftCopy } from "../publish/copy/draft.ts";
export { Sources } from "../publish/copy/sources.ts";
export { othersIndex } from "../publish/p2-files.ts";
export { packFolder } from "../publish/pack.ts";
export { nodeHost } from "./host.ts";
export { createDownload } from "./transport/download.ts";
export { writeZipFile } from "./zip-writer.ts";
