# kmps_add_image(TARGET [MODEL] FILE [NAME name] [DEPENDS file...] [[OPTIONS] option...])
# Runs `kmps compile` on FILE at build time, and links the image into TARGET. Any of TARGET's
# sources may include "name.h", which declares name_image and gives the sizes of its buffers.
function(kmps_add_image target)
  cmake_parse_arguments(PARSE_ARGV 1 image "" "MODEL;NAME" "DEPENDS;OPTIONS")
  if(NOT image_MODEL)
    list(POP_FRONT image_UNPARSED_ARGUMENTS image_MODEL)
  endif()
  if(NOT TARGET "${target}" OR NOT image_MODEL OR image_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "usage: kmps_add_image(existing-target MODEL file [NAME name] [OPTIONS option...])")
  endif()
  get_filename_component(model "${image_MODEL}" ABSOLUTE)
  set(name "${image_NAME}")
  if(NOT name)
    get_filename_component(name "${model}" NAME_WE)
    string(MAKE_C_IDENTIFIER "${name}" name)
  endif()
  string(TOUPPER "${name}" upper)
  if(NOT name MATCHES "^[A-Za-z][A-Za-z0-9_]*$" OR upper MATCHES "^KMPS(_|$)")
    message(FATAL_ERROR "kmps_add_image: '${name}' cannot name an image in C; give another NAME")
  endif()
  if(TARGET "${target}-${name}-image")
    message(FATAL_ERROR "kmps_add_image: ${target} has an image called '${name}'; give another NAME")
  endif()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/kmps-images/${target}")
  set(image "${folder}/${name}.inc")
  add_custom_command(OUTPUT "${image}"
    COMMAND "$<TARGET_FILE:kmps::tool>" compile "${model}" --emit c --name "${name}" --output "${image}"
      ${image_UNPARSED_ARGUMENTS} ${image_OPTIONS}
    DEPENDS "${model}" ${image_DEPENDS} kmps::tool "$<TARGET_FILE:kmps::tool>"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Compiling ${image_MODEL} to an image" VERBATIM)
  # A target of its own, so that TARGET may be in another folder.
  add_custom_target("${target}-${name}-image" DEPENDS "${image}")
  add_dependencies("${target}" "${target}-${name}-image")

  set(source "${folder}/${name}.c")
  if(NOT CMAKE_C_COMPILER_LOADED)
    string(APPEND source pp)
  endif()
  _kmps_write("${source}" "#include \"${name}.inc\"\n")
  _kmps_write("${folder}/${name}.h" "#define ${upper}_DECLARATIONS_ONLY\n#include \"${name}.inc\"\n")
  target_sources("${target}" PRIVATE "${source}")
  target_include_directories("${target}" PUBLIC "$<BUILD_INTERFACE:${folder}>")
endfunction()

# Leaves an unchanged file alone, so that configuring again rebuilds nothing.
function(_kmps_write path text)
  set(old "")
  if(EXISTS "${path}")
    file(READ "${path}" old)
  endif()
  if(NOT "${old}" STREQUAL "${text}")
    file(WRITE "${path}" "${text}")
  endif()
endfunction()
