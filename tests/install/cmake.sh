#!/bin/sh
# The recipes of docs/cmake.md that build the library, on the host and under toolchain files.
set -eu
. tests/install/recipes.sh
has cmake ninja || exit 0

# new_project FOLDER LANGUAGES: starts a CMakeLists.txt, with the image's program and model beside it.
new_project() {
    mkdir -p "$1"
    cd "$1"
    cp "$checkout/tests/install/image.c" "$checkout/examples-c/firmware/target.pfa" .
    printf 'cmake_minimum_required(VERSION 3.16)\nproject(user %s)\n' "$2" >CMakeLists.txt
}

# add_subdirectory: C++ alone, blanks in every path, and Makefiles.
new_project "$work/a project" CXX
(fresh_tree kmps)
mv image.c main.cpp
printf '#include "kmps.hpp"\n#include "target.h"\nauto other = kmps::Image::borrow(target_image, sizeof target_image);\n' >other.cpp
{
    echo 'set(CMAKE_CXX_STANDARD 17)'
    echo 'add_executable(program main.cpp other.cpp)'
    recipe docs/cmake.md 'add_subdirectory'
    recipe docs/cmake.md 'kmps_add_image(program'
} >>CMakeLists.txt
quietly cmake -S . -B build
quietly cmake --build build --parallel 2
expect "$BEST_MATCH" "$(build/program)"
expect '' "$(find kmps -newer CMakeLists.txt)"
grep -qx "KMPS_CARGO:FILEPATH=$(command -v cargo)" build/CMakeCache.txt || fail "CMake chose another cargo"

# rebuilds FOLDER RUN...: nothing is relinked until the model changes, and then it is at once.
rebuilds() {
    folder=$1
    shift
    quietly cmake --build "$folder"
    ! grep -E 'Linking|to an image' "$work/log" || fail "an unchanged project was built again"
    sed -i 's/T 2 0.2$/T 2 0.1/; s/T 3 0.71$/T 3 0.81/' target.pfa
    quietly cmake --build "$folder"
    expect '2 10 -0.871' "$("$@")"
}
rebuilds build build/program
echo 'arc' >>target.pfa
refused 'target.pfa' cmake --build build
refused 'target.pfa' cmake --build build

# FetchContent, from a repository of today's sources, with Ninja.
fresh_tree "$work/repository"
git init --quiet --initial-branch main
git add .
git -c user.name=test -c user.email=test@example.org commit --quiet --message sources
fetching_project() {
    new_project "$1" C
    {
        echo 'add_executable(program image.c)'
        recipe docs/cmake.md 'FetchContent_Declare'
        recipe docs/cmake.md 'kmps_add_image(program'
    } >>CMakeLists.txt
    sed -i "s|GIT_REPOSITORY [^ ]*|GIT_REPOSITORY file://$work/repository|" CMakeLists.txt
}
fetching_project "$work/fetched"
quietly cmake -S . -B build -G Ninja
as_old_as_the_checkout build/_deps/kmps-src
quietly cmake --build build
expect "$BEST_MATCH" "$(build/program)"
rebuilds build build/program
tool=$PWD/build/_deps/kmps-build/cargo/release/kmps

has arm-none-eabi-gcc qemu-system-arm riscv64-unknown-elf-gcc aarch64-linux-gnu-gcc qemu-aarch64 || exit 0

fetching_project "$work/firmware"
recipe docs/cmake.md CMAKE_SYSTEM_NAME >cortex-m4.cmake
board=$checkout/examples-c/firmware
cat >>CMakeLists.txt <<EOF
target_sources(program PRIVATE $board/startup.c)
target_link_options(program PRIVATE --specs=rdimon.specs -nostartfiles -T $board/board.ld)
EOF
follow docs/cmake.md 'cmake -B build' '/--build/d'
as_old_as_the_checkout build/_deps/kmps-src
follow docs/cmake.md 'cmake -B build'
expect "$BEST_MATCH" "$(in_qemu build/program)"

fetching_project "$work/aarch64"
quietly cmake -S . -B build -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
    -DCMAKE_EXE_LINKER_FLAGS=-static -DKMPS_TOOL="$tool"
as_old_as_the_checkout build/_deps/kmps-src
quietly cmake --build build
expect "$BEST_MATCH" "$(qemu-aarch64 build/program)"
[ ! -e build/_deps/kmps-build/cargo/release ] || fail "KMPS_TOOL was given, and another was built"

# For each part that `make firmware` runs, CMake chooses the archive that was run, as the manual does.
new_project "$work/parts" C
cat >>CMakeLists.txt <<EOF
separate_arguments(OPTIONS)
add_compile_options(\${OPTIONS})
add_subdirectory($work/repository kmps)
EOF
# configure COMPILER CMAKE_ARGUMENT...
configure() {
    compiler=$1
    shift
    cmake -S . -B "build-$compiler" -DCMAKE_SYSTEM_NAME=Generic -DCMAKE_C_COMPILER="$compiler" \
        -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY -DCMAKE_C_FLAGS= -DOPTIONS= -DKMPS_RUST_TARGET= "$@"
}
chooses() { grep -q "building for $1\$" "$work/log" || fail "expected $1: $(cat "$work/log")"; }
make -s -C "$work/repository" parts >"$work/parts.txt"
grep -q cortex-m33 "$work/parts.txt" || fail "no parts are listed"
while read -r _ target compiler flags; do
    for variable in CMAKE_C_FLAGS OPTIONS; do
        quietly configure "$compiler" "-D$variable=$flags"
        chooses "$target"
    done
    grep -q "^|.*\`$target\` |" "$checkout/docs/firmware.md" || fail "docs/firmware.md does not list $target"
done <"$work/parts.txt"
refused 'set KMPS_RUST_TARGET' configure arm-none-eabi-gcc
refused 'it is built for Linux' configure arm-none-eabi-gcc -DKMPS_RUST_TARGET=wasm32-unknown-unknown
quietly configure arm-none-eabi-gcc -DKMPS_RUST_TARGET=thumbv7em-none-eabi
chooses thumbv7em-none-eabi
echo "the CMake recipes work"
