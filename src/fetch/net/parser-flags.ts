import { setFlagsFromString } from "node:v8";

let parser: "unused" | "compiling" | "compiled" = "unused";

/**
 * undici parses HTTP in WebAssembly, which V8 compiles at the first reply and then optimizes on another thread. That
 * takes a quarter of a second of CPU time, and the process cannot exit meanwhile; a few headers never repay it. The
 * flags are put back because Node's own modules load slowly under any but the default ones.
 */
export async function withParserUnoptimized(exchange: () => Promise<void>): Promise<void> {
  if (parser === "unused") {
    setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
    parser = "compiling";
  }
  try {
    await exchange();
  } finally {
    if (parser === "compiling") setFlagsFromString("--wasm-dynamic-tiering --wasm-tier-up");
    parser = "compiled";
  }
}
