#!/bin/sh
# package_test.sh PACKAGE.deb
# Uses the package, and then this repository's last commit, as a driver's project would.
set -eu
checkout=$(cd "$(dirname "$0")/../../.." && pwd)
work=$(realpath "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT
dpkg-deb --extract "$1" "$work/root"
cd "$work"
prefix=$work/root/usr
shared=$prefix/share/bqemu

"$prefix/bin/bqemu" run "$shared"/examples/*-tour.bq
if grep -ril verilat "$prefix/include"; then
  echo "These public headers mention Verilator" >&2
  exit 1
fi
while read -r chip; do
  (cd "$shared" && verilator --lint-only -Wall -f "rtl/$chip.f" --top-module "$chip")
  "$prefix/bin/bqemu" rtl "$chip" >"$chip.f"
  sed "s|^|$shared/|" "$shared/rtl/$chip.f" | diff - "$chip.f"
  grep -q '^bus.dq$' "$shared/waves/$chip.gtkw"
done <"$checkout/rtl/chips.txt"

cp -r "$shared/examples/drivers" drivers

PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name bqemu.pc)")
export PKG_CONFIG_PATH
cp -r "$checkout/tests/sim/c_api" "$shared/examples/arduino" .
# shellcheck disable=SC2046 # one word a flag
{
  cc -Idrivers c_api/*.c drivers/*.c $(pkg-config --cflags --libs bqemu) -o c_api/test
  # The released functions reach every library that ours needs, libzip included.
  echo 'int main() {}' >main.cpp
  c++ -std=c++20 main.cpp "$checkout"/tests/sim/released/*signatures.cpp $(pkg-config --cflags --libs bqemu)
  c++ arduino/*.cpp $(pkg-config --cflags --libs bqemu-arduino) -o arduino/test
}
(cd c_api && ./test)
arduino/test
cmake -S arduino -B arduino/build -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$prefix"
cmake --build arduino/build
arduino/build/library_test

build_and_test() {
  cmake -S drivers -G Ninja --log-level=WARNING -B "$@"
  cmake --build "$1" >build.log || { tail -n 40 build.log; return 1; }
  "$1/driver_test"
}
build_and_test installed -DCMAKE_PREFIX_PATH="$prefix"
build_and_test fetched -DBQEMU_GIT_URL="file://$checkout" \
  -DBQEMU_GIT_TAG="$(git -C "$checkout" rev-parse HEAD)"
