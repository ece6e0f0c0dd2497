import { execFileSync } from "node:child_process";

/** Git with nobody's configuration, and an author. */
export const GIT_ENV = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  ...Object.fromEntries(
    ["AUTHOR", "COMMITTER"].flatMap((who) => [
      [`GIT_${who}_NAME`, "test"],
      [`GIT_${who}_EMAIL`, "test@example.com"],
    ]),
  ),
};

/** Runs git in `cwd`. `git.commit()` commits all that is there. */
export function gitIn(cwd) {
  const git = (...args) =>
    execFileSync("git", args, {
      cwd,
      env: { PATH: process.env.PATH, ...GIT_ENV },
      encoding: "utf8",
      maxBuffer: 2 ** 28,
      stdio: "pipe",
    });
  git.commit = () => {
    git("add", "--all");
    git("commit", "--quiet", "--message", "Change");
  };
  return git;
}
