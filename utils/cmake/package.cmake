# The Debian package. It must run on machines other than this one, so cpack makes builds of its own:
# a portable one, and the library again for wider vectors, among which the dynamic loader chooses.
set(NULLFOREST_PACKAGE_ARCH portable CACHE STRING "The package's NULLFOREST_ARCH")
set(wider "")
if(NULLFOREST_PACKAGE_ARCH STREQUAL "portable" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  set(wider x86-64-v3 x86-64-v4)
endif()
configure_file(${CMAKE_CURRENT_LIST_DIR}/package_builds.cmake.in package_builds.cmake @ONLY)
set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/package_builds.cmake)
set(CPACK_INSTALL_CMAKE_PROJECTS "")

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The nullforest project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "black-hole mergers with their waves read at null infinity")
set(CPACK_PACKAGE_DESCRIPTION
  "nullforest evolves the conformal Einstein equations on an adaptive mesh that\nincludes Scri.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "openmpi-bin, python3, python3-numpy, python3-h5py, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas0-serial)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, gcc, paraview, slurm-client")
file(WRITE ${PROJECT_BINARY_DIR}/generated/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/generated/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
