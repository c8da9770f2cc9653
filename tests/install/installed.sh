#!/bin/sh
# Installs as docs/install.md says, removes the sources, moves the prefix, and uses what is there.
set -eu
. tests/install/recipes.sh

# Under sudo, cargo may be one that starts but cannot build.
printf '#!/bin/sh\n[ "$1" = --version ] && echo cargo 1.0\n' >"$work/old-cargo"
chmod +x "$work/old-cargo"
fresh_tree "$work/sources"
follow docs/install.md 'sudo make install' \
    "s|sudo make install|SUDO_USER=user make install CARGO=$work/old-cargo DESTDIR=$work/stage PREFIX=$work/first|"
[ ! -e "$work/first" ] || fail "DESTDIR was not respected"
prefix="$work/a moved prefix"
mv "$work/stage$work/first" "$prefix"
expect '' "$(find "$work/stage" ! -type d)"

# With no `make` before it, and with the folders of a Debian package.
fresh_tree "$work/sources-again"
quietly make install PREFIX="$work/second" LIBDIR="$work/second/lib/multi arch" INCLUDEDIR="$work/second/include/kmps"
mv "$work/second" "$work/multiarch"

cd "$work"
rm -rf sources sources-again
cp "$checkout/tests/linking/program.c" "$checkout/examples-c/python/scan.py" .
does_the_main_job "$prefix/bin/kmps"
version=$("$prefix/bin/kmps" --version | cut -d ' ' -f 2)
uses_shared() { readelf -d "$1" | grep -q 'NEEDED.*\[libkmps\.so\.0\]'; }

for libraries in "$work/multiarch/lib/multi arch" "$prefix/lib"; do
    export PKG_CONFIG_PATH="$libraries/pkgconfig"
    expect "$version" "$(pkg-config --modversion kmps)"
    # pkg-config escapes blanks, which takes eval.
    eval "cc program.c $(pkg-config --cflags --libs kmps) -o shared"
    eval "cc -static program.c $(pkg-config --cflags --libs --static kmps) -o static"
    uses_shared shared || fail "the soname is not libkmps.so.0"
    LD_LIBRARY_PATH=$libraries ./shared
    ./static
done

cp "$checkout/tests/install/image.c" "$checkout/examples-c/firmware/target.pfa" .
{
    cat <<EOF
cmake_minimum_required(VERSION 3.16)
project(user C)
find_package(kmps 999 QUIET)
if(kmps_FOUND)
  message(FATAL_ERROR "an older version was accepted")
endif()
add_executable(program program.c)
EOF
    recipe docs/cmake.md 'find_package(kmps'
    cat <<EOF
find_package(kmps $version REQUIRED)
foreach(kind shared static)
  add_executable(\${kind} program.c)
  target_link_libraries(\${kind} kmps::\${kind})
endforeach()
add_executable(image image.c)
target_link_libraries(image kmps::static)
kmps_add_image(image target.pfa -p 0.003 --both-strands --full)
EOF
} >CMakeLists.txt
for place in "-DCMAKE_PREFIX_PATH=$prefix" "-Dkmps_ROOT=$work/multiarch/lib/multi arch/cmake"; do
    rm -rf build
    quietly cmake -S . -B build "$place"
    quietly cmake --build build
    for program in program shared static; do build/$program || fail "$program, which CMake built"; done
    expect "$BEST_MATCH" "$(build/image)"
    uses_shared build/shared && ! uses_shared build/static || fail "CMake's targets are mixed up"
done

# AArch64 has pointers of the same size, which is all that CMake's usual check compares.
for compiler in aarch64-linux-gnu-gcc arm-none-eabi-gcc; do
    [ "${compiler%%-*}" != "$(uname -m)" ] && has $compiler || continue
    refused "built for $(uname -m)" cmake -S . -B "build-$compiler" -DCMAKE_PREFIX_PATH="$prefix" \
        -DCMAKE_SYSTEM_NAME=Generic -DCMAKE_C_COMPILER=$compiler -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
done

# The rest of the recipes name /usr/local, where the compiler and the loader would look by themselves.
export CPATH="$prefix/include" LIBRARY_PATH="$prefix/lib" LD_LIBRARY_PATH="$prefix/lib"
ln -s "$prefix" local
in_prefix="s|/usr/local|$work/local|"
PKG_CONFIG_PATH=$work/local/lib/pkgconfig
follow docs/install.md pkg-config
./a.out

recipe docs/cpp.md 'int main' >example.cpp
follow docs/cpp.md 'c++ -std'
expect "$(recipe docs/cpp.md 'becomes a')" "$(./a.out)"
recipe docs/cpp.md 'Demultiplexer::create' >example.cpp
follow docs/cpp.md 'c++ -std'
expect right "$(./a.out)"

expect "$(printf -- '-inf\n1\t3\t-0.287682072452\n2\t4\t-1.38629436112')" "$(python3 scan.py model.pfa 0.2 aabb)"

functions=$(nm -D --defined-only "$prefix/lib/libkmps.so" | awk '{ print $3 }')
if "${KMPS_PYTHON:-python3}" -c 'import cffi' 2>/dev/null; then
    recipe docs/install.md 'import cffi' >recipe.py
    sed -i "$in_prefix" recipe.py
    echo 'import sys; [getattr(kmps, name) for name in sys.argv[1:]]' >>recipe.py
    # shellcheck disable=SC2086 # A list.
    expect -1.386294 "$("${KMPS_PYTHON:-python3}" recipe.py $functions)"
else
    skipped "Python has no cffi"
fi

if has bindgen; then
    cp "$checkout/tests/install/bindings.rs" main.rs
    follow docs/install.md bindgen "$in_prefix"
    expect -1.386294 "$(./main)"
    for function in $functions; do grep -q "fn $function *(" kmps.rs || fail "bindgen left out $function"; done
fi

MANPATH="$prefix/share/man" man kmps | grep -q 'kmps-nearest' || fail "the man page"
MANPATH="$prefix/share/man" man kmps-scan | grep -q 'both-strands' || fail "a command's man page"
expect scan "$(bash -c '. "$0"; COMP_WORDS=(kmps sca) COMP_CWORD=1; _kmps kmps sca kmps
    echo "${COMPREPLY[*]}"' "$prefix/share/bash-completion/completions/kmps")"
grep -q both-strands "$prefix/share/zsh/site-functions/_kmps"
grep -q both-strands "$prefix/share/fish/vendor_completions.d/kmps.fish"
for file in LICENSE-APACHE LICENSE-MIT notices/libkmps.yml notices/kmps.yml; do
    cmp "$checkout/$file" "$prefix/share/doc/kmps/$file"
done

fresh_tree "$work/sources"
quietly make uninstall PREFIX="$prefix"
expect '' "$(find "$prefix" ! -type d -o -name kmps)"
echo "the installed tree works"
