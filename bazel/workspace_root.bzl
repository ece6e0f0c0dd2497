"""Records where the workspace is. Bazel tells that to `bazel run`, but not to a test."""

def _workspace_root(ctx):
    ctx.file("BUILD.bazel", 'exports_files(["path.txt"])\n')
    ctx.file("path.txt", "%s\n" % ctx.workspace_root, legacy_utf8 = False)

# A local repository is made anew by each server, so it follows a workspace that has moved.
workspace_root = repository_rule(_workspace_root, local = True)
