uflab_library(solver FOLDERS . problem view evaluate core search bounds tree algorithms run
  # Highway compiles each of these again for each instruction set.
  APART evaluate/kernels.cpp evaluate/find_kernels.cpp search/particle_kernel.cpp bounds/dense_kernels.cpp
  APART problem/distance_kernels.cpp core/core_kernels.cpp
  # The kernel for users' Python needs these, and must not load OpenMP as their neighbours do.
  APART problem/instance.cpp run/budgeted_run.cpp
  USES uflab_basics uflab_highway uflab_random123 uflab_xxhash Threads::Threads)
uflab_optimise_fully(uflab_solver)
uflab_check_layer(solver)
if(UFLAB_SANITIZERS)
  # Unoptimised, the searches would take most of the tests' time.
  target_compile_options(uflab_solver PRIVATE $<$<CONFIG:Debug>:-O1>)
endif()
