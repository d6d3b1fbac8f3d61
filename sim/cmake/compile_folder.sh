#!/usr/bin/env bash
# compile_folder.sh COMPILER ARGUMENT...
# The compiler launcher of bqemu_compile_by_folder(). Compiling a folder as one file only saves
# time: if that fails, as when two of its files use one local name, each is compiled by itself.
# Whatever is wrong then is the code's own fault, and only that is reported.
set -eu

folder=${!#}
[[ $folder == */Unity/unity_*.cxx ]] || exec "$@"
if said=$("$@" 2>&1); then
  printf '%s' "${said:+$said$'\n'}" >&2
  exit 0
fi

command=()
while (($# > 0)); do
  case $1 in
    -o) object=$2 && shift ;;
    -MF) dependencies=$2 && shift ;;
    "$folder") ;;
    *) command+=("$1") ;;
  esac
  shift
done

parts=$(mktemp -d)
trap 'rm -rf "$parts"' EXIT
count=0
while IFS= read -r source; do
  part=$parts/$((count += 1))
  "${command[@]}" ${dependencies:+-MF "$part.d"} -o "$part.o" "$source"
done < <(sed -n 's/^#include "\(.*\)"$/\1/p' "$folder")
ld -r -o "$object" "$parts"/*.o
[[ -z ${dependencies:-} ]] || cat "$parts"/*.d >"$dependencies"
