# Makes generated/build_stamp.h, for base/version.c alone.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
get_directory_property(options COMPILE_OPTIONS)
list(FILTER options EXCLUDE REGEX "^-W")
list(JOIN options " " options)
string(STRIP "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} ${options}" flags)
string(REGEX REPLACE "([\\\"])" "\\\\\\1" flags "${flags}")

set(stamp ${PROJECT_BINARY_DIR}/generated/build_stamp.h)
file(WRITE ${stamp}.in "#pragma once
#define BUILD_VERSION \"${PROJECT_VERSION}\"
#define BUILD_COMMIT \"@commit@\"
#define BUILD_COMPILER \"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}\"
#define BUILD_FLAGS \"${flags}\"
")
add_custom_target(build_stamp BYPRODUCTS ${stamp} COMMENT "Looking up the commit" VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DSTAMP=${stamp}
    -P ${CMAKE_CURRENT_LIST_DIR}/stamp.cmake)
add_dependencies(core build_stamp)
set_source_files_properties(src/base/version.c PROPERTIES
  INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
