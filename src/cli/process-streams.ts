import { fstatSync, writeSync } from "node:fs";
import { systemErrorCode } from "../base/error.js";
import { pause } from "../base/parallel.js";
import type { Stream } from "./reporter.js";

const DESCRIPTORS = { stdout: 1, stderr: 2 } as const;
const FULL_PIPE_PAUSE_MS = 2;

/**
 * Stdout or stderr. Node's own streams take a tenth of a short run to load, so only a terminal gets them. `onLoss` is
 * called when a write fails, unless the reader has just seen enough, as `head` does.
 */
export function processStream(name: keyof typeof DESCRIPTORS, onLoss: () => void): Stream {
  const descriptor = DESCRIPTORS[name];
  let isTerminal: boolean | undefined;
  const terminal = () => {
    isTerminal ??= fstatSync(descriptor).isCharacterDevice() && process[name].on("error", onLoss).isTTY === true;
    return isTerminal ? process[name] : undefined;
  };
  return {
    columns: () => (terminal() && process.env.TERM !== "dumb" ? process[name].columns || 80 : undefined),
    write(text) {
      try {
        if (terminal()) process[name].write(text);
        else writeAll(descriptor, Buffer.from(text));
      } catch (error) {
        if (!["EPIPE", "EOF", "ECONNRESET"].includes(systemErrorCode(error) ?? "")) onLoss();
      }
    },
  };
}

function writeAll(descriptor: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (systemErrorCode(error) !== "EAGAIN") throw error;
      pause(FULL_PIPE_PAUSE_MS);
    }
  }
}
