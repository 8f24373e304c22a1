# p4est and inih, which a cluster may lack: found, taken from a prefix, or built from their sources.
# Makes the targets p4est and inih.
set(NULLFOREST_P4EST "" CACHE PATH "A prefix or a source tree of p4est; empty to search for it")
set(NULLFOREST_INIH "" CACHE PATH "A prefix or a source tree of inih; empty to search for it")

# use_installed(TARGET HEADER LIBRARY...)
function(use_installed target header)
  string(TOUPPER ${target} name)
  set(prefix "${NULLFOREST_${name}}")
  set(variables ${name}_INCLUDE_DIR)
  if(prefix)
    set(places PATHS "${prefix}" PATH_SUFFIXES include lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE}
      NO_DEFAULT_PATH)
    unset(${name}_INCLUDE_DIR CACHE)
  endif()
  find_path(${name}_INCLUDE_DIR ${header} ${places})
  add_library(${target} INTERFACE)
  target_include_directories(${target} SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
  foreach(library ${ARGN})
    string(TOUPPER ${library}_LIBRARY variable)
    if(prefix)
      unset(${variable} CACHE)
    endif()
    find_library(${variable} ${library} ${places})
    target_link_libraries(${target} INTERFACE ${${variable}})
    list(APPEND variables ${variable})
  endforeach()
  foreach(variable ${variables})
    if(NOT ${variable} AND prefix)
      message(FATAL_ERROR "${prefix} is neither a prefix nor a source tree of ${target}")
    elseif(NOT ${variable})
      message(FATAL_ERROR "${target} was not found; name a prefix or a source tree of it with "
        "-DNULLFOREST_${name}=DIR, or with utils/run --${target} DIR")
    endif()
  endforeach()
  message(STATUS "Using ${target} from ${${name}_INCLUDE_DIR}")
endfunction()

function(build_p4est sources)
  if(NOT EXISTS "${sources}/CMakeLists.txt" OR NOT EXISTS "${sources}/sc/CMakeLists.txt")
    message(FATAL_ERROR "${sources} must be a p4est with CMakeLists.txt, such as 2.8.7, with libsc in its folder sc; in a "
      "clone, run `git submodule update --init`")
  endif()
  include(ExternalProject)
  set(prefix ${PROJECT_BINARY_DIR}/p4est)
  set(libraries ${prefix}/lib/libp4est.a ${prefix}/lib/libsc.a)
  # From a copy, since p4est's build writes into its sources.
  ExternalProject_Add(p4est_build URL "${sources}" PREFIX ${prefix}
    BUILD_BYPRODUCTS ${libraries} LOG_CONFIGURE ON LOG_BUILD ON LOG_INSTALL ON
    LOG_OUTPUT_ON_FAILURE ON
    CMAKE_CACHE_ARGS "-DCMAKE_PREFIX_PATH:STRING=${CMAKE_PREFIX_PATH}"
    CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=${prefix} -DCMAKE_INSTALL_LIBDIR=lib
      -DCMAKE_C_COMPILER=${CMAKE_C_COMPILER} -DMPI_C_COMPILER=${MPI_C_COMPILER}
      -DCMAKE_BUILD_TYPE=Release "-DCMAKE_C_FLAGS_RELEASE=-O2 -DNDEBUG"
      -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DSC_ENABLE_MPI=ON -Dmpi=ON -Denable_p6est=OFF
      -DBUILD_TESTING=OFF -DP4EST_BUILD_TESTING=OFF -DP4EST_BUILD_EXAMPLES=OFF
      -DSC_BUILD_TESTING=OFF -DSC_BUILD_EXAMPLES=OFF)
  add_library(p4est INTERFACE)
  add_dependencies(p4est p4est_build)
  target_include_directories(p4est SYSTEM INTERFACE ${prefix}/include)
  target_link_libraries(p4est INTERFACE ${libraries} ${JANSSON_LIBRARY} ZLIB::ZLIB MPI::MPI_C m)
  message(STATUS "Using p4est from the sources in ${sources}")
endfunction()

if(NULLFOREST_P4EST AND EXISTS "${NULLFOREST_P4EST}/src/p8est.h")
  build_p4est("${NULLFOREST_P4EST}")
else()
  use_installed(p4est p8est.h p4est sc)
endif()

if(NULLFOREST_INIH AND EXISTS "${NULLFOREST_INIH}/ini.c")
  add_library(inih STATIC "${NULLFOREST_INIH}/ini.c")
  target_compile_options(inih PRIVATE -w -fPIC)
  target_include_directories(inih SYSTEM PUBLIC "${NULLFOREST_INIH}")
  message(STATUS "Using inih from the sources in ${NULLFOREST_INIH}")
else()
  use_installed(inih ini.h inih)
endif()
