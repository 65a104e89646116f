// Makes something happen at the Nth operation that changes the disk.
//
// In a test's own process, call `interceptWrites`. For a command, load this file with --import and set
// FAULT_AT, and FAULT to the name of a signal or to an error code. FAULT_AT=0 prints how many there are.
import { promises as fs } from "node:fs";

const operations = [
  "mkdir",
  "rename",
  "symlink",
  "link",
  "unlink",
  "rm",
  "rmdir",
  "copyFile",
  "chmod",
  "writeFile",
];

/** Calls `before(name, path)` ahead of each such operation, until the function that it returns is called. */
export function interceptWrites(before) {
  const originals = { ...fs };
  const guard = (owner, name, path) => {
    const original = owner[name].bind(owner);
    owner[name] = async (...args) => {
      before(name, String(path ?? args[0]));
      return original(...args);
    };
  };
  for (const name of operations) guard(fs, name);
  fs.open = async (path, flags, mode) => {
    const file = await originals.open(path, flags, mode);
    // The file exists by now, so a fault in writing leaves it behind, empty.
    if (flags) guard(file, "writeFile", path);
    else guard(file, "sync", path);
    return file;
  };
  return () => {
    for (const name of [...operations, "open"]) fs[name] = originals[name];
  };
}

export function diskError(code) {
  return Object.assign(new Error(`${code}: made by the test`), { code, syscall: "test" });
}

if (process.env.FAULT_AT) {
  const { FAULT: fault = "SIGKILL", FAULT_AT: at } = process.env;
  let count = 0;
  interceptWrites((name) => {
    // To a process that is killed, a flush changes nothing.
    if (name === "sync" || ++count !== Number(at)) return;
    if (!fault.startsWith("SIG")) throw diskError(fault);
    process.kill(process.pid, fault);
  });
  if (at === "0") process.on("exit", () => console.error(`operations: ${count}`));
}
