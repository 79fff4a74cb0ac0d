#!/usr/bin/env bash
# Rebuilds the committed binaries by running each build.sh under test/fixtures and examples, in its own folder.
# Usage: build-fixtures.sh [FOLDER...]
# Needs tic6x-elf-gcc on the PATH (see build-toolchain.sh) and srec_cat.
set -euo pipefail
ROOT=$(cd "$(dirname "$0")/.." && pwd)
RUNTIME=$ROOT/test/fixtures/runtime
export ROOT RUNTIME

command -v tic6x-elf-gcc > /dev/null || {
  echo "tic6x-elf-gcc is not on the PATH. scripts/build-toolchain.sh builds it." >&2
  exit 2
}

# c6x_cc ARGS...: the compiler, set so that no path of this machine reaches its output.
c6x_cc() {
  tic6x-elf-gcc -march=c64x+ -ffreestanding -nostdlib -Wall \
    -ffile-prefix-map="$ROOT/"= -ffile-prefix-map="$PWD"=. "$@"
}

# c6x_program OUTPUT ARGS...: a whole program in L2, with the shared start-up code.
c6x_program() {
  c6x_cc -T "$RUNTIME/l2.ld" -Wl,--no-warn-rwx-segments -o "$1" "$RUNTIME/start.s" "${@:2}" -lgcc
  chmod -x "$1"
}
export -f c6x_cc c6x_program

[ $# -gt 0 ] || set -- "$ROOT/test/fixtures" "$ROOT/examples"
find "$@" -name build.sh | sort | while read -r script; do
  echo "$script"
  (cd "$(dirname "$script")" && bash -euo pipefail build.sh < /dev/null)
done
