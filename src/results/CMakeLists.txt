uflab_library(results FOLDERS store report USES uflab_support ${HDF5_C_LIBRARIES})
target_include_directories(uflab_results SYSTEM PUBLIC ${HDF5_C_INCLUDE_DIRS})
target_compile_definitions(uflab_results PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
uflab_check_layer(results)

# The page must work without the program, and `report` without Python. So the rules for their tables
# are a file of the Python package, and are compiled in from there.
set(tables_file "${PROJECT_SOURCE_DIR}/python/uflab/_tables.json")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${tables_file}")
file(READ "${tables_file}" tables)
file(CONFIGURE OUTPUT generated/tables_json.inc CONTENT "R\"json(@tables@)json\"\n" @ONLY)
target_include_directories(uflab_results PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
