# Run at every build: writes the header that base/version.c includes, if its content has changed.
# In an archive of the sources, git has put the commit here.
string(REGEX MATCH "^[0-9a-f]+$" commit "$Format:%h$")
if(EXISTS "${SOURCE_DIR}/.git")
  execute_process(COMMAND git describe --always --abbrev=12 --dirty --exclude=*
    WORKING_DIRECTORY "${SOURCE_DIR}" OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE
    ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()
configure_file("${STAMP}.in" "${STAMP}" @ONLY)
