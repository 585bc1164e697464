# A script that runs at every build, so that results never record a stale commit.
set(commit "")
if(EXISTS "${source}/.git")
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
                  WORKING_DIRECTORY "${source}" OUTPUT_VARIABLE commit
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()
configure_file("${source}/cmake/build_info.hpp.in" "${output}" @ONLY)
