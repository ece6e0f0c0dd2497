"""A stand-in for rules_go, for tests only.

It takes the attributes that vendeps and Gazelle write, and runs the Go compiler in Bazel's sandbox, on declared files
only. It builds for the host alone, with cgo on.
"""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")

GoInfo = provider(
    doc = "A compiled package.",
    fields = {
        "package": "Its sources, options and archive.",
        "closure": "By import path, all that it links, each after its own imports.",
    },
)

_C_OPTIONS = ["cppopts", "copts", "cxxopts", "clinkopts"]
_SOURCES = [".go", ".s", ".S", ".h", ".syso"]
_CGO_SOURCES = [".c", ".cc", ".cpp", ".cxx", ".hh", ".hpp", ".hxx", ".m", ".mm"]

def _own_source(ctx):
    for attribute in _C_OPTIONS + ["cdeps"]:
        if getattr(ctx.attr, attribute) and not ctx.attr.cgo:
            fail("%s is set without cgo = True" % attribute)
    for file in ctx.files.srcs:
        if "." + file.extension in _CGO_SOURCES and not ctx.attr.cgo:
            fail("%s is listed without cgo = True" % file.path)
    source = {
        attribute: [ctx.expand_make_variables(attribute, option, {}) for option in getattr(ctx.attr, attribute)]
        for attribute in _C_OPTIONS + ["gc_goopts"]
    }
    source.update(srcs = ctx.files.srcs, embedsrcs = ctx.files.embedsrcs, deps = ctx.attr.deps, headers = [], libs = [])
    for target in ctx.attr.cdeps:
        compiling = target[CcInfo].compilation_context
        source["headers"] += compiling.headers.to_list()
        source["cppopts"] += ["-I" + folder for folder in compiling.system_includes.to_list()]
        for linked in target[CcInfo].linking_context.linker_inputs.to_list():
            source["libs"] += [lib.static_library or lib.pic_static_library for lib in linked.libraries]
    return source

def _source(ctx):
    """The rule's attributes as lists, with those of the library that it embeds."""
    source = _own_source(ctx)
    for target in ctx.attr.embed:
        source = {name: values + source[name] for name, values in target[GoInfo].package.source.items()}
    return source

def _closure(source):
    closure = {}
    for target in source["deps"]:
        for path, package in target[GoInfo].closure.items():
            if closure.setdefault(path, package).archive != package.archive:
                fail("two libraries have the import path " + path)
    return closure

def _run(ctx, verb, job, inputs, output):
    job_file = ctx.actions.declare_file(output.basename + ".json", sibling = output)
    tags = ctx.var.get("gotags", "").split(",")
    ctx.actions.write(job_file, json.encode(dict(job, output = output.path, tags = tags)))
    ctx.actions.run(
        executable = ctx.file._builder,
        arguments = [verb, job_file.path, ctx.file._standard.path],
        inputs = inputs + [job_file, ctx.file._standard],
        outputs = [output],
        mnemonic = "Go" + verb.capitalize(),
        use_default_shell_env = True,
    )

def _paths(files):
    return [file.path for file in files]

def _compile(ctx, name, path, source, closure, extra_imports = [], part = ""):
    """The compiler sees the archives of direct dependencies only. `part` is "internal" or "external" for tests."""
    imports = [target[GoInfo].package.path for target in source["deps"]] + extra_imports
    archives = {imported: closure[imported].archive for imported in imports}
    archive = ctx.actions.declare_file("%s_/%s.a" % (ctx.label.name, name))

    # rules_go joins options with spaces, and the builder splits them again.
    job = {attribute: " ".join(source[attribute]) for attribute in _C_OPTIONS}
    job.update(
        path = path,
        part = part,
        gcopts = source["gc_goopts"],
        archives = {imported: file.path for imported, file in archives.items()},
        **{attribute: _paths(source[attribute]) for attribute in ["srcs", "embedsrcs", "libs"]}
    )
    inputs = source["srcs"] + source["embedsrcs"] + source["headers"] + source["libs"] + archives.values()
    _run(ctx, "compile", job, inputs, archive)
    return struct(path = path, source = source, imports = imports, archive = archive)

def _link(ctx, main, closure):
    program = ctx.actions.declare_file("%s_/%s" % (ctx.label.name, ctx.label.name))
    packages = closure.values() + [main]
    inputs = [file for package in packages for file in [package.archive] + package.source["libs"]]
    _run(ctx, "link", {"archives": {package.path: package.archive.path for package in packages}}, inputs, program)
    return DefaultInfo(executable = program, runfiles = ctx.runfiles(ctx.files.data))

def _go_library(ctx):
    if not ctx.attr.importpath:
        fail("importpath is not set")
    source = _source(ctx)
    closure = _closure(source)
    package = _compile(ctx, "library", ctx.attr.importpath, source, closure)
    closure[package.path] = package
    return [DefaultInfo(files = depset([package.archive])), GoInfo(package = package, closure = closure)]

def _go_binary(ctx):
    source = _source(ctx)
    closure = _closure(source)
    return [_link(ctx, _compile(ctx, "main", "main", source, closure), closure)]

def _go_test(ctx):
    source = _source(ctx)
    closure = _closure(source)
    path = ctx.attr.embed[0][GoInfo].package.path

    # What imports the package under test is compiled again, against the package with its internal tests.
    stale = {path: True}
    for package in closure.values():
        if any([imported in stale for imported in package.imports]):
            stale[package.path] = True
    acyclic = [target for target in source["deps"] if target[GoInfo].package.path not in stale]
    closure[path] = _compile(ctx, "internal", path, dict(source, deps = acyclic), closure, part = "internal")
    for index, other in enumerate(stale.keys()[1:]):
        closure[other] = _compile(ctx, "again%d" % index, other, closure[other].source, closure)

    empty = {name: [] for name in source}
    go_files = [file for file in source["srcs"] if file.extension == "go"]
    external = dict(empty, srcs = go_files, embedsrcs = source["embedsrcs"], deps = source["deps"])
    closure[path + "_test"] = _compile(ctx, "external", path + "_test", external, closure, [path], "external")

    main_file = ctx.actions.declare_file(ctx.label.name + "_/main.go")
    _run(ctx, "testmain", {"path": path, "srcs": _paths(go_files), "folder": ctx.label.package}, go_files, main_file)
    main = _compile(ctx, "main", "main", dict(empty, srcs = [main_file]), closure, [path, path + "_test"])
    return [_link(ctx, main, closure), testing.TestEnvironment(ctx.attr.env)]

_ATTRIBUTES = dict(
    {attribute: attr.string_list() for attribute in _C_OPTIONS + ["gc_goopts"]},
    srcs = attr.label_list(allow_files = _SOURCES + _CGO_SOURCES),
    embedsrcs = attr.label_list(allow_files = True),
    data = attr.label_list(allow_files = True),
    deps = attr.label_list(providers = [GoInfo]),
    embed = attr.label_list(providers = [GoInfo]),
    cdeps = attr.label_list(providers = [CcInfo]),
    cgo = attr.bool(),
    importpath = attr.string(),
    _builder = attr.label(default = "//go:builder", allow_single_file = True),
    _standard = attr.label(default = "//go:standard.importcfg", allow_single_file = True),
)

go_library = rule(_go_library, attrs = _ATTRIBUTES)
go_binary = rule(_go_binary, attrs = _ATTRIBUTES, executable = True)
go_test = rule(_go_test, attrs = dict(_ATTRIBUTES, env = attr.string_dict()), test = True)
