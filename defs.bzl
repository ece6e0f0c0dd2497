"""The public rules of the vendeps module."""

load("//bazel:launcher.bzl", _vendeps_test = "vendeps_test")

vendeps_test = _vendeps_test
