find_package(benchmark REQUIRED)
find_package(pagmo REQUIRED)

add_executable(uflab_bench main.cpp pagmo_swarm.cpp)
target_include_directories(uflab_bench PRIVATE "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(uflab_bench PRIVATE uflab_harness uflab_world benchmark::benchmark Pagmo::pagmo)
set_target_properties(uflab_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
# The rivals are fully optimised too, and pagmo's fitness gets every instruction of this machine.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O3)
set_source_files_properties(pagmo_swarm.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native")

foreach(name messages schedule solve_call)
  add_executable(uflab_${name} ${name}.cpp)
  target_link_libraries(uflab_${name} PRIVATE uflab_harness uflab_world)
  set_target_properties(uflab_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endforeach()
