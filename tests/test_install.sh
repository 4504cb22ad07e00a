#!/bin/sh
# Installs into a scratch folder, and uses the result from outside the checkout as a user and a host would.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
source=$PWD
prefix=$scratch/prefix

fail() {
    echo "$1" >&2
    exit 1
}

# Staged in DESTDIR and then moved into place, as a package is.
make -s install BUILD="${BUILD:-build}" PREFIX="$prefix" DESTDIR="$scratch/staging area"
[ ! -e "$prefix" ] || fail "make install wrote outside DESTDIR"
mv "$scratch/staging area$prefix" "$prefix"
cd "$scratch"
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"

[ "$("$prefix/bin/lddflow" --version)" = "lddflow $(pkg-config --modversion lddflow)" ] || fail "versions differ"
[ -s "$prefix/share/man/man1/lddflow.1" ] || fail "no manual page"
find "$prefix/share/lddflow/examples" -name '*.yaml' | while read -r example; do
    "$prefix/bin/lddflow" check "$example" >/dev/null
done

readelf -d "$prefix/lib/liblddflow.so" | grep -q 'SONAME.*\[liblddflow\.so\.0\]' || fail "wrong soname"
sed -n 's/^LDD_API[^(]*\(ldd_[a-z_]*\)(.*/\1/p' "$prefix/include/lddflow.h" | sort >declared
nm -D --defined-only "$prefix/lib/liblddflow.so" | awk '{print $3}' | sort >exported
diff declared exported || fail "the shared library's exports are not the header's functions"
nm -g --defined-only "$prefix/lib/liblddflow.a" | awk 'NF == 3 && $3 !~ /^ldd_/ {print; found = 1} END {exit found}' ||
    fail "the static library defines names without ldd_"
if nm -D --undefined-only "$prefix/lib/liblddflow.so" | grep -Ew 'exit|abort|printf|puts|perror|stdout|stderr'; then
    fail "the library prints or exits"
fi

example=$prefix/share/lddflow/examples/host_program.c
# shellcheck disable=SC2046 # pkg-config prints lists of flags
{
    cc -std=c99 -Wall -Wextra -pedantic -Werror "$example" $(pkg-config --cflags --libs lddflow) -pthread -o shared
    cc "$example" $(pkg-config --static --cflags --libs lddflow | sed 's/-llddflow/-l:liblddflow.a/') -o static
}
LD_LIBRARY_PATH=$prefix/lib ./shared >from-shared
./static >from-static
cmp from-shared from-static
# Each watering is 20 mm, and the potential transpiration is 240 mm.
awk '$1 == "dry" {dry = $4; good += $2 == 0 && $3 == 0 && dry > 0}
     $1 == "watered" {good += $2 > 5 && $3 == 20 * $2 && $4 > 2 * dry && $4 <= 240}
     END {exit good != 2}' from-shared || fail "the host program printed: $(cat from-shared)"

make -s -C "$source" uninstall PREFIX="$prefix"
[ -z "$(find "$prefix" ! -type d)" ] || fail "make uninstall left: $(find "$prefix" ! -type d)"
