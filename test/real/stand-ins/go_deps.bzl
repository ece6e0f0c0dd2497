"""A stand-in for Gazelle's go_deps. It makes the repositories that a test has put in a table."""

load(":repositories.bzl", "REPOSITORIES")

def _files(ctx):
    for path, text in ctx.attr.files.items():
        ctx.file(path, text)

_repository = repository_rule(_files, attrs = {"files": attr.string_dict()})

def _go_deps(_):
    for name, files in REPOSITORIES.items():
        _repository(name = name, files = files)

go_deps = module_extension(_go_deps, tag_classes = {"from_file": tag_class({"go_mod": attr.label()})})
