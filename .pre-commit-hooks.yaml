# Hooks for https://pre-commit.com. They always run, because a removed file matters too and pre-commit lists none.
- id: vendeps-check
  name: vendeps check
  description: Fails when vendor/, deps.bzl, go.mod or the licence policy disagree.
  entry: vendeps check
  language: node
  always_run: true
  pass_filenames: false
- id: vendeps-sync
  name: vendeps sync
  description: Makes vendor/ match deps.bzl.
  entry: vendeps sync
  language: node
  always_run: true
  pass_filenames: false
- id: vendeps-tidy
  name: vendeps tidy
  description: Makes deps.bzl, go.mod and vendor/ match what the code imports.
  entry: vendeps tidy
  language: node
  always_run: true
  pass_filenames: false
