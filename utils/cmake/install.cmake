# The public library, and what `cmake --install` puts in place.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The library is made of the same objects as the program, and they still inline their own functions.
set_target_properties(core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(core PRIVATE -fno-semantic-interposition)

set(symbol_map ${CMAKE_CURRENT_LIST_DIR}/nullforest.map)
add_library(library SHARED)
target_link_libraries(library PRIVATE core)
target_link_options(library PRIVATE LINKER:--version-script=${symbol_map} LINKER:--as-needed
  LINKER:-Bsymbolic-functions)
target_include_directories(library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(library PROPERTIES OUTPUT_NAME nullforest EXPORT_NAME nullforest SOVERSION 1
  LINK_DEPENDS ${symbol_map} INSTALL_RPATH_USE_LINK_PATH ON)

# The build's own nullforest stands alone, so that it can be copied; the installed one does not.
file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
add_executable(installed_program src/cli/main.c)
target_link_libraries(installed_program PRIVATE library)
set_target_properties(installed_program PROPERTIES OUTPUT_NAME nullforest
  RUNTIME_OUTPUT_DIRECTORY installed INSTALL_RPATH $ORIGIN/${to_library})

# Only for the compiler's warnings and the linters; the test builds it as a user would.
add_executable(example utils/example/twist.c)
target_link_libraries(example PRIVATE library m)

set(shared ${CMAKE_INSTALL_DATADIR}/nullforest)
set(package_files ${CMAKE_INSTALL_LIBDIR}/cmake/nullforest)
install(TARGETS installed_program)
install(TARGETS library EXPORT nullforest
  LIBRARY COMPONENT library NAMELINK_COMPONENT Unspecified
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/nullforest TYPE INCLUDE)
install(EXPORT nullforest NAMESPACE nullforest:: FILE nullforest-config.cmake
  DESTINATION ${package_files})
write_basic_package_version_file(nullforest-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/nullforest-config-version.cmake DESTINATION ${package_files})

install(DIRECTORY parfiles utils/example DESTINATION ${shared})
install(DIRECTORY utils/exporting utils/reporting utils/slurm DESTINATION ${shared}/utils
  PATTERN __pycache__ EXCLUDE)
install(FILES utils/launcher.py DESTINATION ${shared}/utils)
install(FILES tests/reference/head-on-psi4.txt tests/reference/head-on-axisymmetric-psi4.txt
  DESTINATION ${shared})
install(DIRECTORY doc/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/doc)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

# The tools find their other files beside themselves, so bin/ gets links.
file(RELATIVE_PATH to_tools ${CMAKE_INSTALL_FULL_BINDIR}
  ${CMAKE_INSTALL_FULL_DATADIR}/nullforest/utils)
foreach(tool export report submit)
  set(link ${PROJECT_BINARY_DIR}/nullforest-${tool})
  install(PROGRAMS utils/${tool} DESTINATION ${shared}/utils)
  file(CREATE_LINK ${to_tools}/${tool} ${link} SYMBOLIC)
  install(FILES ${link} TYPE BIN)
endforeach()

include(${CMAKE_CURRENT_LIST_DIR}/package.cmake)
