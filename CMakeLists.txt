cmake_minimum_required(VERSION 3.18)
project(nullforest VERSION 0.3.0 LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(NULLFOREST_ARCH native CACHE STRING "Value of -march; 'portable' leaves the flag out")
option(NULLFOREST_WERROR "Treat warnings as errors" OFF)
option(NULLFOREST_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(NULLFOREST_TESTS "Build the tests, if Criterion is found" ON)

add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -fno-math-errno)
if(NOT NULLFOREST_ARCH STREQUAL "portable")
  add_compile_options(-march=${NULLFOREST_ARCH})
endif()
# With AVX-512, GCC 12.2 stores a constant such as {x, x, 0, 0} as {x, x, x, x}, if it may store it
# in one piece.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_C_COMPILER_VERSION MATCHES "^12\\."
   AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_compile_options(-mmove-max=128 -mstore-max=128)
endif()
if(NULLFOREST_WERROR)
  add_compile_options(-Werror)
endif()
if(NULLFOREST_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -O1 -g1)
  add_compile_definitions(NULLFOREST_SANITIZED)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(GSL REQUIRED)
find_package(ZLIB REQUIRED)
find_path(JANSSON_INCLUDE_DIR jansson.h REQUIRED)
find_path(LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES openblas REQUIRED)
find_library(JANSSON_LIBRARY jansson REQUIRED)
find_library(LAPACKE_LIBRARY NAMES lapacke openblas NAMES_PER_DIR REQUIRED)
include(utils/cmake/libraries.cmake)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER core_sources EXCLUDE REGEX "src/cli/main\\.c$")
add_library(core OBJECT ${core_sources})
target_compile_definitions(core PUBLIC _GNU_SOURCE)
target_include_directories(core PUBLIC src include)
target_include_directories(core SYSTEM PUBLIC ${HDF5_INCLUDE_DIRS} ${JANSSON_INCLUDE_DIR}
  ${LAPACKE_INCLUDE_DIR})
target_link_libraries(core PUBLIC MPI::MPI_C OpenMP::OpenMP_C ${HDF5_C_LIBRARIES} p4est inih
  ${JANSSON_LIBRARY} ${LAPACKE_LIBRARY} GSL::gsl ZLIB::ZLIB m)

include(utils/cmake/build_info.cmake)

add_executable(nullforest src/cli/main.c)
target_link_libraries(nullforest PRIVATE core)

include(utils/cmake/install.cmake OPTIONAL)

if(NULLFOREST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
