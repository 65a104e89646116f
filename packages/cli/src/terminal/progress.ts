import { print, printable } from "./output.ts";

export interface Progress {
  update(text: string): void;
  /** Call before printing anything else. */
  end(): void;
}

/** Shows slow work on standard error: one rewritten line on a terminal, and a line now and then in a log. */
export function startProgress(initial: string): Progress {
  const [delay, interval] = [1000, 100];
  const logInterval = 5000;
  let text = initial;
  let shown = false;

  function show(): void {
    const { stderr } = process;
    if (stderr.isTTY) stderr.write(`\r\x1b[K${printable(text).slice(0, (stderr.columns || 80) - 1)}`);
    else print(text, stderr);
    shown = true;
    timer = setTimeout(show, stderr.isTTY ? interval : logInterval).unref();
  }

  let timer = setTimeout(show, delay).unref();
  return {
    update: (next) => {
      text = next;
    },
    end: () => {
      clearTimeout(timer);
      if (shown && process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    },
  };
}
