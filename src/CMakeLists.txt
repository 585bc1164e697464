set(python_folder "${CMAKE_INSTALL_FULL_DATADIR}/uflab/python")
file(RELATIVE_PATH python_from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${python_folder}")
file(RELATIVE_PATH python_from_library "${CMAKE_INSTALL_FULL_LIBDIR}" "${python_folder}")
set(helper_folder "${CMAKE_INSTALL_FULL_LIBDIR}/uflab")
file(RELATIVE_PATH helpers_from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${helper_folder}")
add_custom_target(uflab_build_info
  COMMAND "${CMAKE_COMMAND}" "-Dsource=${PROJECT_SOURCE_DIR}" "-Dversion=${PROJECT_VERSION}"
          "-Dcompiler=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
          "-Dpython_from_program=${python_from_program}" "-Dpython_from_library=${python_from_library}"
          "-Dhelpers_from_program=${helpers_from_program}" "-Dbuild=${PROJECT_BINARY_DIR}"
          "-Doutput=${CMAKE_CURRENT_BINARY_DIR}/build_info.hpp"
          -P "${PROJECT_SOURCE_DIR}/cmake/BuildInfo.cmake"
  BYPRODUCTS "${CMAKE_CURRENT_BINARY_DIR}/build_info.hpp" VERBATIM)

add_library(uflab_build_header INTERFACE)
target_include_directories(uflab_build_header INTERFACE "${CMAKE_CURRENT_BINARY_DIR}")
add_dependencies(uflab_build_header uflab_build_info)

# Each of these may use only those before it, and names the ones that it does.
foreach(layer support solver io results harness cli)
  add_subdirectory(${layer})
endforeach()
