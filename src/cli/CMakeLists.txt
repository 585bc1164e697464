uflab_library(cli FOLDERS . USES uflab_harness uflab_cli11)
uflab_check_layer(cli uflab_without_mpi)

add_executable(uflab_program program/main.cpp)
target_link_libraries(uflab_program PRIVATE uflab_cli uflab_world)
set_target_properties(uflab_program PROPERTIES
  OUTPUT_NAME uflab RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# libuflab has all that the public headers declare, for users' own programs.
add_library(uflab SHARED $<TARGET_OBJECTS:uflab_solver> $<TARGET_OBJECTS:uflab_cli>)
add_library(uflab::uflab ALIAS uflab)
target_link_libraries(uflab PRIVATE uflab_cli uflab_world)
target_compile_features(uflab PUBLIC cxx_std_20)
target_compile_options(uflab INTERFACE -ffp-contract=off)
target_include_directories(uflab PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
set_target_properties(uflab PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# Python's `uflab.read` and `uflab.solve` load this. It needs neither MPI nor HDF5.
uflab_python_library(solver python/reader.cpp python/solver.cpp)
target_link_libraries(uflab_python_solver PRIVATE uflab_io)

foreach(front_end uflab_program uflab)
  add_dependencies(${front_end} uflab_keeper uflab_python_kernel uflab_python_solver)
endforeach()
