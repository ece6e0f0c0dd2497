/** A conflict as git marks it. With a base, it has the diff3 style. */
export function conflict(ours, theirs, base) {
  const middle = base === undefined ? "" : `||||||| base\n${base}`;
  return `<<<<<<< main\n${ours}${middle}=======\n${theirs}>>>>>>> topic\n`;
}

/** The files of two branches as one tree, in which each file that differs is one conflict. */
export function conflictedFiles(ours, theirs) {
  const differing = Object.keys(ours).filter((path) => path in theirs && ours[path] !== theirs[path]);
  return {
    ...ours,
    ...theirs,
    ...Object.fromEntries(differing.map((path) => [path, conflict(ours[path], theirs[path])])),
  };
}
