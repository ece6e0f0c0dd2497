#!/bin/sh
# Starts vendeps from Bazel's runfiles. launcher.bzl fills in the values below; launcher.bat is the same for Windows.
set -eu
entry='{{entry}}'
node='{{node}}'
node_path='{{node_path}}'
workspace_root='{{workspace_root}}'

case $0 in
  /*) self=$0 ;;
  *) self=$PWD/$0 ;;
esac
runfiles=$self.runfiles
[ -d "$runfiles" ] || runfiles=${RUNFILES_DIR:-${TEST_SRCDIR:-$runfiles}}

# Under --noenable_runfiles there is no tree of links, only a manifest.
runfile() {
  if [ -e "$runfiles/$1" ]; then
    printf '%s\n' "$runfiles/$1"
    return
  fi
  while IFS= read -r line; do
    case $line in "$1 "*) printf '%s\n' "${line#"$1 "}" && return ;; esac
  done <"${RUNFILES_MANIFEST_FILE:-$self.runfiles_manifest}"
  echo "error: $1 is not among the runfiles of $self" >&2
  exit 2
}

entry=$(runfile "$entry")
[ -z "$node" ] || node_path=$(runfile "$node")
if [ -n "$workspace_root" ]; then
  IFS= read -r BUILD_WORKSPACE_DIRECTORY <"$(runfile "$workspace_root")"
  export BUILD_WORKSPACE_DIRECTORY
fi

# Paths in the arguments are relative to where the user stands, as they are outside Bazel.
cd "${BUILD_WORKING_DIRECTORY:-${BUILD_WORKSPACE_DIRECTORY:-.}}"
export VENDEPS_COMMAND="${VENDEPS_COMMAND:-bazel run @vendeps --}"
exec "$node_path" "$entry" "$@"
