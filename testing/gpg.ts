// The real gpg, with a keyring of its own and no way to a key server.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

type Content = string | Uint8Array;

/** Call `close` when done, which ends its agent. `at` is a date such as `20200101` for gpg to take as today. */
export function openGpg() {
  // The agent's socket needs a short path.
  const home = mkdtempSync(join(tmpdir(), "gpg-"));
  const fixed = ["--homedir", home, "--batch", "--yes", "--disable-dirmngr", "--no-auto-check-trustdb"];
  const unlocked = ["--pinentry-mode", "loopback", "--passphrase", ""];
  const run = (args: string[], { at = "", input = "" as Content } = {}) =>
    execFileSync(
      "gpg",
      [...fixed, ...unlocked, ...(at ? ["--faked-system-time", `${at}T000000!`] : []), ...args],
      {
        input,
        stdio: "pipe",
      },
    );
  let count = 0;
  const save = (content: Content) => {
    const path = join(home, `file-${count++}`);
    writeFileSync(path, content);
    return path;
  };

  function key(
    name: string,
    { algorithm = "ed25519", usage = "sign", expires = "never", at = "20200101" } = {},
  ) {
    const status = run(["--status-fd", "1", "--quick-generate-key", name, algorithm, usage, expires], { at });
    const fingerprint = /KEY_CREATED \w (\w+)/.exec(status.toString())?.[1] ?? "";
    const armoured = () => run(["--armor", "--export", fingerprint]).toString();
    const revocation = () =>
      readFileSync(join(home, "openpgp-revocs.d", `${fingerprint}.rev`), "utf8").replace(":---", "---");
    const sign = (input: Content, { at = "", more = [] as string[] } = {}) =>
      run(["--local-user", fingerprint, "--armor", ...more, "--detach-sign"], { at, input }).toString();
    return {
      fingerprint,
      armoured,
      revocation,
      sign,
      file: () => save(armoured()),
      signFile: (path: string, options = {}) =>
        writeFileSync(`${path}.asc`, sign(readFileSync(path), options)),
      revoke: () => run(["--import"], { input: revocation() }),
    };
  }

  return {
    run,
    key,
    save,
    /** Its word for a signature, such as GOODSIG or BADSIG. */
    verdict(bytes: Content, signature: Content) {
      const { stdout } = spawnSync("gpg", [
        ...fixed,
        "--status-fd",
        "1",
        "--verify",
        save(signature),
        save(bytes),
      ]);
      return /\b(?:\w+SIG(?<!NEWSIG)|NODATA)\b/.exec(stdout.toString())?.[0];
    },
    close() {
      execFileSync("gpgconf", ["--homedir", home, "--kill", "gpg-agent"]);
      rmSync(home, { recursive: true, force: true });
    },
  };
}

export type Gpg = ReturnType<typeof openGpg>;
export type GpgKey = ReturnType<Gpg["key"]>;
