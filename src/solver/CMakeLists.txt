uflab_library(solver FOLDERS . problem evaluate search bounds tree algorithms run
  USES uflab_basics uflab_highway uflab_random123 uflab_xxhash Threads::Threads)
uflab_optimise_fully(problem/*.cpp evaluate/*.cpp search/*.cpp bounds/*.cpp tree/*.cpp
                     algorithms/*.cpp run/budgeted_run.cpp)
uflab_check_layer(solver)
