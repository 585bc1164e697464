include(CMakePackageConfigHelpers)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/uflab")
set(share_folder "${CMAKE_INSTALL_DATADIR}/uflab")

# A wheel has only the component `program`.
install(TARGETS uflab_program COMPONENT program)
install(TARGETS uflab_keeper uflab_python_kernel uflab_python_solver
        DESTINATION "${CMAKE_INSTALL_LIBDIR}/uflab" COMPONENT program)
install(DIRECTORY configs examples jobs python DESTINATION "${share_folder}" USE_SOURCE_PERMISSIONS
        COMPONENT program
        PATTERN __pycache__ EXCLUDE PATTERN *.egg-info EXCLUDE PATTERN .mypy_cache EXCLUDE
        REGEX "/(python|custom-algorithm)/build$" EXCLUDE)

install(TARGETS uflab EXPORT uflab INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/uflab TYPE INCLUDE)
# The library keeps its dependencies to itself, so the exported target is the whole package.
install(EXPORT uflab NAMESPACE uflab:: FILE uflabConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/uflabConfigVersion.cmake"
                                 COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/uflabConfigVersion.cmake" DESTINATION "${package_folder}")
# The build folder is a package too: -Duflab_DIR=build.
export(EXPORT uflab NAMESPACE uflab:: FILE "${PROJECT_BINARY_DIR}/uflabConfig.cmake")

install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
# The manual links to these as it does in a checkout.
file(RELATIVE_PATH share_from_docs "${CMAKE_INSTALL_FULL_DOCDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/uflab")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/links")
foreach(folder configs examples python)
  file(CREATE_LINK "${share_from_docs}/${folder}" "${PROJECT_BINARY_DIR}/links/${folder}" SYMBOLIC)
endforeach()
install(DIRECTORY "${PROJECT_BINARY_DIR}/links/" TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The uflab project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "mpi-default-bin, curl, bzip2, python3-h5py, python3-matplotlib, python3-numpy, python3-openpyxl, python3-pandas, python3-scipy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-optuna")
include(CPack)
