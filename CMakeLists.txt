# Gives kmps::kmps and kmps_add_image to add_subdirectory and FetchContent. See docs/cmake.md.
cmake_minimum_required(VERSION 3.16...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(kmps VERSION ${version} LANGUAGES NONE)
# The compiler is only asked what it compiles for, so the enclosing project's will do.
if(NOT CMAKE_C_COMPILER_LOADED AND NOT CMAKE_CXX_COMPILER_LOADED)
  enable_language(C)
endif()

include(cmake/kmps-target.cmake)
include(cmake/kmps-image.cmake)

set(KMPS_RUST_TARGET "" CACHE STRING "The Rust target; empty to work it out from the compiler")
set(KMPS_PROFILE release CACHE STRING "release, or dev for a quick and unoptimised build")
set(KMPS_TOOL "" CACHE FILEPATH "A kmps for kmps_add_image to run; empty to build one")
find_program(KMPS_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
find_program(KMPS_SHELL sh NO_CMAKE_FIND_ROOT_PATH)
if(NOT KMPS_CARGO OR NOT KMPS_SHELL)
  message(FATAL_ERROR "kmps needs Rust's cargo (KMPS_CARGO) and a POSIX shell (KMPS_SHELL)")
endif()
if(NOT KMPS_PROFILE MATCHES "^(release|dev)$")
  message(FATAL_ERROR "KMPS_PROFILE is 'release' or 'dev', not '${KMPS_PROFILE}'")
endif()

set(target "${KMPS_RUST_TARGET}")
if(NOT target)
  _kmps_compiler_target(target)
  execute_process(COMMAND "${KMPS_CARGO}" -vV OUTPUT_VARIABLE cargo_version)
  string(REGEX MATCH "host: ([^\n]+)" host "${cargo_version}")
  # The library calls next to nothing in the C library, so musl and glibc are alike to it.
  string(REPLACE -musl -gnu host "${CMAKE_MATCH_1}")
  if(target STREQUAL host OR (NOT target AND NOT CMAKE_CROSSCOMPILING))
    set(target host)
  elseif(NOT target)
    message(FATAL_ERROR "kmps cannot tell the Rust target from the compiler's flags. Put -mcpu or "
      "-march, and the float ABI, in the toolchain file, or set KMPS_RUST_TARGET; see docs/firmware.md")
  endif()
endif()

set(environment "CARGO=${KMPS_CARGO}")
if(CMAKE_OBJCOPY MATCHES "^(.*-)objcopy(\\.exe)?$")
  set(binutils "${CMAKE_MATCH_1}")
  if(NOT binutils MATCHES "llvm-$")
    list(APPEND environment "CROSS_COMPILE=${binutils}")
  endif()
endif()
set(build_library "${CMAKE_COMMAND}" -E env ${environment}
  "${KMPS_SHELL}" "${PROJECT_SOURCE_DIR}/packaging/library.sh" "${target}")
execute_process(COMMAND ${build_library} RESULT_VARIABLE refused ERROR_VARIABLE reason)
if(refused)
  message(FATAL_ERROR "${reason}")
endif()
message(STATUS "kmps ${PROJECT_VERSION}: building for ${target}")

# Cargo knows what is stale, so it runs at every build. Its outputs change only when they must.
set(cargo_folder "${PROJECT_BINARY_DIR}/cargo")
set(archive "${PROJECT_BINARY_DIR}/libkmps.a")
add_custom_target(kmps-library ALL
  COMMAND ${build_library} "${KMPS_PROFILE}" "${cargo_folder}" "${archive}"
  BYPRODUCTS "${archive}" USES_TERMINAL VERBATIM)

add_library(kmps::kmps STATIC IMPORTED GLOBAL)
add_dependencies(kmps::kmps kmps-library)
set_target_properties(kmps::kmps PROPERTIES
  IMPORTED_LOCATION "${archive}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_library(kmps::static INTERFACE IMPORTED GLOBAL)
set_target_properties(kmps::static PROPERTIES INTERFACE_LINK_LIBRARIES kmps::kmps)

# The tool is for the machine that builds, and is built only if something runs it.
add_executable(kmps::tool IMPORTED GLOBAL)
set(tool "${KMPS_TOOL}")
if(NOT tool)
  string(REPLACE dev debug profile_folder "${KMPS_PROFILE}")
  set(tool "${cargo_folder}/${profile_folder}/kmps")
  add_custom_target(kmps-tool
    COMMAND "${KMPS_CARGO}" build --locked -p kmps --profile "${KMPS_PROFILE}" --target-dir "${cargo_folder}"
    BYPRODUCTS "${tool}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
  add_dependencies(kmps::tool kmps-tool)
endif()
set_target_properties(kmps::tool PROPERTIES IMPORTED_LOCATION "${tool}")
