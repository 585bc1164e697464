uflab_library(harness FOLDERS plan user_code proof workers ranks study pack job tune
  USES uflab_io uflab_results uflab_toml)

# The class World comes from one of these two, so a program chooses MPI when it is linked.
add_library(uflab_without_mpi OBJECT mpi/without_mpi.cpp)
target_link_libraries(uflab_without_mpi PUBLIC uflab_harness)
if(UFLAB_MPI)
  add_library(uflab_world OBJECT mpi/with_mpi.cpp)
  target_link_libraries(uflab_world PUBLIC uflab_harness MPI::MPI_C)
else()
  add_library(uflab_world ALIAS uflab_without_mpi)
endif()
uflab_check_layer(harness uflab_without_mpi)

# The kernel evaluates solutions for a user's Python. It loads neither MPI, HDF5 nor OpenMP.
uflab_python_library(kernel user_code/helpers/kernel.cpp)
target_link_libraries(uflab_python_kernel PRIVATE uflab_solver uflab_support)
uflab_optimise_fully(uflab_python_kernel)
