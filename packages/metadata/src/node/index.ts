export { withZipFile } from "./zip-file.ts";
