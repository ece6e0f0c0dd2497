import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Runs one whole process, and resolves to its wall time in seconds and its peak memory in MB. */
export function measure(command, { cwd, env, exitCodes = [0] }) {
  const report = join(env.HOME, "peak-memory");
  const child = spawn("/usr/bin/time", ["-q", "-f", "%M", "-o", report, ...command], { cwd, env });
  // Taken after the fork, which is slow for a process that holds a proxy's files.
  const start = performance.now();
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      const seconds = (performance.now() - start) / 1000;
      if (exitCodes.includes(code))
        resolve({ seconds, megabytes: (Number(readFileSync(report, "utf8")) * 1024) / 1e6 });
      else reject(new Error(`${command.join(" ")} exited with ${code}:\n${output}`));
    });
  });
}

/**
 * Gives each contestant its turn, round after round, so that a change in the machine's mood hits all alike. A
 * contestant has an untimed `prepare` and a `run`. The first round only warms the page cache.
 */
export async function race(rounds, contestants) {
  const results = contestants.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, { prepare, run }] of contestants.entries()) {
      await prepare?.(round);
      // Or one side would pay for writing out what the other left.
      execFileSync("sync");
      const result = await run();
      if (round > 0) results[index].push(result);
    }
  }
  return results.map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  }));
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}
