uflab_library(io UNITY FOLDERS formats catalogue solution USES uflab_solver uflab_support)
# The readers are hot loops, and Python's solver takes the list of known optima alone.
target_compile_options(uflab_io PRIVATE $<$<CONFIG:Release>:-O3>)
set_source_files_properties(catalogue/catalogue.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
uflab_check_layer(io)
