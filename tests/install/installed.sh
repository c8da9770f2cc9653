#!/bin/sh
# Installs into a staging folder, moves the tree to its prefix, and uses it from outside the checkout.
set -eu
. tests/install/main-job.sh

prefix="$work/a prefix"
${MAKE:-make} install DESTDIR="$work/stage" PREFIX="$prefix"
[ ! -e "$prefix" ] || fail "DESTDIR was not respected"
mv "$work/stage$prefix" "$prefix"
expect '' "$(find "$work/stage" ! -type d)"
cp tests/linking/program.c examples-c/python/scan.py "$work"
cd "$work"

does_the_main_job "$prefix/bin/kmps"
version=$("$prefix/bin/kmps" --version | cut -d ' ' -f 2)
uses_shared() { readelf -d "$1" | grep -q 'NEEDED.*\[libkmps\.so\.0\]'; }

export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
expect "$version" "$(pkg-config --modversion kmps)"
eval "cc program.c $(pkg-config --cflags --libs kmps) -o shared"
eval "cc -static program.c $(pkg-config --cflags --libs --static kmps) -o static"
uses_shared shared || fail "the soname is not libkmps.so.0"
LD_LIBRARY_PATH="$prefix/lib" ./shared
./static

cat >CMakeLists.txt <<EOF
cmake_minimum_required(VERSION 3.13)
project(user C)
find_package(kmps 999 QUIET)
if(kmps_FOUND)
  message(FATAL_ERROR "an older version was accepted")
endif()
find_package(kmps $version REQUIRED)
find_package(kmps REQUIRED)
foreach(kind kmps shared static)
  add_executable(\${kind} program.c)
  target_link_libraries(\${kind} kmps::\${kind})
endforeach()
EOF
env -u MAKEFLAGS sh -c 'cmake -S . -B build -DCMAKE_PREFIX_PATH="$0" && cmake --build build' \
    "$prefix" >cmake.log 2>&1 || fail "$(cat cmake.log)"
build/kmps && build/shared && build/static || fail "a program that CMake built"
uses_shared build/shared && ! uses_shared build/static || fail "CMake's targets are mixed up"

expect "$(printf -- '-inf\n1\t3\t-0.287682072452\n2\t4\t-1.38629436112')" \
    "$(LD_LIBRARY_PATH="$prefix/lib" python3 scan.py model.pfa 0.2 aabb)"

MANPATH="$prefix/share/man" man kmps | grep -q 'kmps-nearest' || fail "the man page"
MANPATH="$prefix/share/man" man kmps-scan | grep -q 'both-strands' || fail "a command's man page"
expect scan "$(bash -c '. "$0"; COMP_WORDS=(kmps sca) COMP_CWORD=1; _kmps kmps sca kmps
    echo "${COMPREPLY[*]}"' "$prefix/share/bash-completion/completions/kmps")"
grep -q both-strands "$prefix/share/zsh/site-functions/_kmps"
grep -q both-strands "$prefix/share/fish/vendor_completions.d/kmps.fish"

${MAKE:-make} -C "$checkout" uninstall PREFIX="$prefix"
expect '' "$(find "$prefix" ! -type d)"
echo "the installed tree works"
