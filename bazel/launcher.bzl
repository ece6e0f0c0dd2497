"""Scripts that start vendeps with the Node of rules_nodejs's toolchain."""

load("@platforms//host:constraints.bzl", "HOST_CONSTRAINTS")

_NODE_TOOLCHAIN = "@rules_nodejs//nodejs:toolchain_type"
_IS_WINDOWS = "@platforms//os:windows" in HOST_CONSTRAINTS

# `check` reads the user's settings, and names changed files from the download cache.
_INHERITED = ["APPDATA", "HOME", "LOCALAPPDATA", "VENDEPS_CACHE", "VENDEPS_CONFIG", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"]

def _runfile(ctx, file):
    """The path of a file below the root of the runfiles."""
    if file.short_path.startswith("../"):
        return file.short_path.removeprefix("../")
    return ctx.workspace_name + "/" + file.short_path

def _quoted(text):
    """The text as it must stand between the template's quotes."""
    return text.replace("%", "%%") if _IS_WINDOWS else text.replace("'", "'\\''")

def _launcher(ctx, workspace_root):
    node = ctx.toolchains[_NODE_TOOLCHAIN].nodeinfo
    script = ctx.actions.declare_file(ctx.label.name + (".bat" if _IS_WINDOWS else ".sh"))
    values = {
        "{{entry}}": _runfile(ctx, ctx.file._entry),
        "{{node}}": _runfile(ctx, node.node) if node.node else "",
        "{{node_path}}": "" if node.node else node.node_path,
        "{{workspace_root}}": _runfile(ctx, workspace_root) if workspace_root else "",
    }
    ctx.actions.expand_template(
        template = ctx.file._template,
        output = script,
        substitutions = {key: _quoted(value) for key, value in values.items()},
        is_executable = True,
    )
    files = [file for file in [ctx.file._entry, node.node, workspace_root] if file]
    return DefaultInfo(executable = script, runfiles = ctx.runfiles(files + ctx.files._program))

def _binary(ctx):
    return [_launcher(ctx, None)]

def _test(ctx):
    environment = RunEnvironmentInfo(ctx.attr.env, _INHERITED + ctx.attr.env_inherit)
    return [_launcher(ctx, ctx.file._workspace_root), environment]

_ATTRIBUTES = {
    "_entry": attr.label(default = "//:dist/vendeps.cjs", allow_single_file = True),
    "_program": attr.label(default = "//:program"),
    "_template": attr.label(default = ":launcher.bat" if _IS_WINDOWS else ":launcher.sh", allow_single_file = True),
}

_vendeps_binary = rule(_binary, attrs = _ATTRIBUTES, executable = True, toolchains = [_NODE_TOOLCHAIN])

_vendeps_test = rule(
    _test,
    attrs = _ATTRIBUTES | {
        "env": attr.string_dict(),
        "env_inherit": attr.string_list(),
        "_workspace_root": attr.label(default = "@vendeps_workspace_root//:path.txt", allow_single_file = True),
    },
    test = True,
    toolchains = [_NODE_TOOLCHAIN],
)

# vendeps works on the checkout, so it takes this machine's Node whatever the target and execution platforms are.
_ON_HOST = [Label(constraint) for constraint in HOST_CONSTRAINTS]

def vendeps_binary(name):
    _vendeps_binary(name = name, exec_compatible_with = _ON_HOST)

def vendeps_test(name, args = [], tags = [], size = "small", **kwargs):
    """A test that runs `vendeps check` on the workspace.

    The test reads the whole checkout, which Bazel cannot list as its inputs. So it runs outside the sandbox, on this
    machine, and each time that it is asked for.

    Args:
      name: The test's name.
      args: Flags for `check`, such as "--strict".
      tags: More tags.
      size: The test's size.
      **kwargs: `env`, `env_inherit`, and the attributes that all tests have.
    """
    _vendeps_test(
        name = name,
        args = ["check"] + args,
        exec_compatible_with = _ON_HOST,
        size = size,
        tags = depset(tags + ["external", "local", "no-cache"]).to_list(),
        **kwargs
    )
