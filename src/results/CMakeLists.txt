uflab_library(results UNITY FOLDERS store report USES uflab_support ${HDF5_C_LIBRARIES})
target_include_directories(uflab_results SYSTEM PUBLIC ${HDF5_C_INCLUDE_DIRS})
target_compile_definitions(uflab_results PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
uflab_check_layer(results)
