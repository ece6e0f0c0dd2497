"""A stand-in for rules_nodejs: a repository that holds Node, and a toolchain over it."""

def _node_repository(ctx):
    ctx.symlink(ctx.attr.path, "bin/node")
    ctx.file("BUILD", 'exports_files(["bin/node"])')

def _nodejs_toolchain(ctx):
    return [platform_common.ToolchainInfo(nodeinfo = struct(node = ctx.file.node, node_path = ""))]

node_repository = repository_rule(_node_repository, attrs = {"path": attr.string()})
nodejs_toolchain = rule(_nodejs_toolchain, attrs = {"node": attr.label(allow_single_file = True)})
