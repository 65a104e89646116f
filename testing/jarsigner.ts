// The real jarsigner. Its certificates and time stamps come from openssl, which starts far sooner than keytool.
import { execFile, execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { unzipSync, zipSync } from "fflate";

const extensions = {
  authority: "basicConstraints=critical,CA:true",
  code: "basicConstraints=CA:false\nextendedKeyUsage=codeSigning",
  server: "basicConstraints=CA:false\nextendedKeyUsage=serverAuth",
  time: "extendedKeyUsage=critical,timeStamping",
};

const algorithms = {
  ec: ["-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-256"],
  rsa: ["-algorithm", "RSA"],
  ed25519: ["-algorithm", "ED25519"],
};

/** The paths of a private key and of its certificate, and the text of the whole chain. */
export interface Certificate {
  readonly key: string;
  readonly file: string;
  readonly chain: string;
}

interface Terms {
  readonly algorithm?: keyof typeof algorithms | "dsa";
  readonly issuer?: Certificate;
  readonly use?: keyof typeof extensions;
  readonly days?: number;
}

/** Works in a folder that is its own. */
export function openJarsigner(folder: string) {
  let count = 0;
  const fresh = () => join(folder, `file-${count++}`);
  const save = (content: string | Uint8Array) => {
    const path = fresh();
    writeFileSync(path, content);
    return path;
  };
  const openssl = (...args: string[]) => execFileSync("openssl", args, { stdio: "pipe" });
  const jarsigner = (args: string[]) =>
    promisify(execFile)("jarsigner", ["-J-XX:TieredStopAtLevel=1", "-J-Duser.language=en", ...args]);

  function certificate(
    name: string,
    { algorithm = "ec", issuer, use = "code", days = 30 }: Terms = {},
  ): Certificate {
    const how =
      algorithm === "dsa"
        ? ["-paramfile", save(openssl("genpkey", "-genparam", "-algorithm", "DSA", "-pkeyopt", "pbits:2048"))]
        : algorithms[algorithm];
    const key = save(openssl("genpkey", ...how));
    const request = save(openssl("req", "-new", "-key", key, "-subj", `/CN=${name}`));
    const by = issuer ? ["-CA", issuer.file, "-CAkey", issuer.key] : ["-signkey", key];
    const terms = ["-days", `${days}`, "-set_serial", `${count}`, "-extfile", save(extensions[use])];
    const file = save(openssl("x509", "-req", "-in", request, ...by, ...terms));
    return { key, file, chain: readFileSync(file, "utf8") + (issuer?.chain ?? "") };
  }

  return {
    certificate,
    save,
    async sign(jar: Uint8Array, { key, chain }: Certificate, more: string[] = []) {
      const [path, name] = [save(jar), `s${count}`];
      const store = save(
        openssl(
          "pkcs12",
          "-export",
          "-inkey",
          key,
          "-in",
          save(chain),
          "-name",
          name,
          "-passout",
          "pass:secret",
        ),
      );
      await jarsigner(["-keystore", store, "-storepass", "secret", ...more, path, name]);
      return readFileSync(path);
    },
    /** What `jarsigner -verify` makes of a JAR: verified, unsigned or failed. */
    verdict: (jar: Uint8Array) =>
      jarsigner(["-verify", save(jar)]).then(
        ({ stdout }) => (stdout.includes("jar verified") ? "verified" : "unsigned"),
        () => "failed",
      ),
    /** Answers a request for a time stamp. */
    stamp(query: Uint8Array, { key, file, chain }: Certificate) {
      const settings = `[tsa]\ndefault_tsa=own\n[own]\nserial=${save("01\n")}\nsigner_digest=sha256\ndefault_policy=1.2.3.4\ndigests=sha256,sha384,sha512\n`;
      const signer = ["-inkey", key, "-signer", file, "-chain", save(chain)];
      return openssl("ts", "-reply", "-config", save(settings), "-queryfile", save(query), ...signer);
    },
  };
}

/** A JAR with some entries changed: to new text, by a function of the old bytes, or to nothing. */
export function altered(
  jar: Uint8Array,
  changes: Record<string, string | undefined | ((bytes: Buffer) => Uint8Array)>,
) {
  const entries = unzipSync(jar);
  for (const [pattern, change] of Object.entries(changes)) {
    const name = Object.keys(entries).find((it) => it.endsWith(pattern)) ?? pattern;
    if (change === undefined) delete entries[name];
    else
      entries[name] = Buffer.from(typeof change === "function" ? change(Buffer.from(entries[name])) : change);
  }
  return zipSync(entries);
}
