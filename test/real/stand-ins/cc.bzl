"""A stand-in for rules_cc on Bazel 9, which has no C rules of its own. Earlier versions are given their native ones."""

CcInfo = provider(doc = "The fields of Bazel's CcInfo that the Go rules read.", fields = ["compilation_context", "linking_context"])

def _info(library, headers = [], includes = []):
    linked = struct(libraries = (struct(static_library = library),))
    return CcInfo(
        compilation_context = struct(headers = depset(headers), system_includes = depset(includes)),
        linking_context = struct(linker_inputs = depset([linked])),
    )

def _cc_library(ctx):
    library = ctx.actions.declare_file("lib%s.a" % ctx.label.name)
    ctx.actions.run_shell(
        command = 'library=$1; shift; gcc -fPIC -r "$@" -o "$library.o" && ar rcs "$library" "$library.o"',
        arguments = [file.path for file in [library] + ctx.files.srcs],
        inputs = ctx.files.srcs + ctx.files.hdrs,
        outputs = [library],
        use_default_shell_env = True,
    )
    return [_info(library, ctx.files.hdrs, [ctx.label.package + "/" + folder for folder in ctx.attr.includes])]

def _cc_import(ctx):
    return [_info(ctx.file.static_library)]

cc_library = rule(_cc_library, attrs = {
    "hdrs": attr.label_list(allow_files = [".h"]),
    "includes": attr.string_list(),
    "linkstatic": attr.bool(),
    "srcs": attr.label_list(allow_files = [".c"]),
})

cc_import = rule(_cc_import, attrs = {"static_library": attr.label(allow_single_file = [".a"])})
