find_path(CRITERION_INCLUDE_DIR criterion/criterion.h)
find_library(CRITERION_LIBRARY criterion)
if(NOT CRITERION_LIBRARY OR NOT CRITERION_INCLUDE_DIR)
  message(STATUS "Criterion not found: the tests are left out")
  return()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
list(FILTER support_sources EXCLUDE REGEX "/test_[^/]*$")
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_include_directories(test_support SYSTEM PUBLIC ${CRITERION_INCLUDE_DIR})
target_link_libraries(test_support PUBLIC core ${CRITERION_LIBRARY})
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  BINARY_DIR="${PROJECT_BINARY_DIR}" MPIEXEC="${MPIEXEC_EXECUTABLE}")

# These also run under the sanitizers, in `utils/test sanitizers`.
set(sanitized_pattern "^(numerics|parameters|mesh|io)/|^cli/test_main|^evolve/test_short_evolution")
add_custom_target(sanitized_tests)

# Each FOLDER/test_NAME.c is one program, labelled with its folder. The folder's other C files are
# helpers that its tests share.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  get_filename_component(folder ${source} DIRECTORY)
  file(GLOB helper_sources CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helper_sources EXCLUDE REGEX "/test_[^/]*$")
  if(helper_sources AND NOT TARGET test_${folder}_helpers AND NOT folder STREQUAL "support")
    add_library(test_${folder}_helpers STATIC ${helper_sources})
    target_link_libraries(test_${folder}_helpers PUBLIC test_support)
  endif()

  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE $<TARGET_NAME_IF_EXISTS:test_${folder}_helpers>
    test_support core)
  add_dependencies(${name} nullforest)
  if(name STREQUAL "test_architectures")
    continue() # It needs other builds: see `utils/test architectures`.
  endif()

  add_test(NAME ${name} COMMAND ${name} --jobs 1)
  set(labels ${folder})
  if(folder STREQUAL "physics")
    list(APPEND labels equations)
  endif()
  if(source MATCHES "${sanitized_pattern}")
    list(APPEND labels sanitized)
    add_dependencies(sanitized_tests ${name})
  endif()
  set_tests_properties(${name} PROPERTIES LABELS "${labels}" TIMEOUT 900
    ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

# Libraries that tests preload into the program, to play a faulty disk or another processor.
foreach(name file_faults unlike_rounding)
  add_library(${name} MODULE restart/preload/${name}.c)
  target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
  target_compile_options(${name} PRIVATE -fno-builtin)
  target_link_libraries(${name} PRIVATE ${CMAKE_DL_LIBS} m)
  add_dependencies(test_${name} ${name})
endforeach()

# The scripts need the modules of the system's Python, whichever is first in PATH.
find_program(NULLFOREST_PYTHON python3 HINTS /usr/bin)
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(script ${python_tests})
  get_filename_component(name ${script} NAME_WE)
  get_filename_component(folder ${script} DIRECTORY)
  add_test(NAME ${name}_py COMMAND ${NULLFOREST_PYTHON} -B -m unittest -v ${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  set_tests_properties(${name}_py PROPERTIES LABELS "${folder};python" TIMEOUT 900 ENVIRONMENT
    "SOURCE_DIR=${PROJECT_SOURCE_DIR};BINARY_DIR=${PROJECT_BINARY_DIR};OMP_NUM_THREADS=1")
endforeach()
