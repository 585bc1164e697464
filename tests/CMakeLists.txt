find_package(GTest QUIET)
if(NOT TARGET GTest::gmock)
  set(INSTALL_GTEST OFF CACHE BOOL "" FORCE)
  FetchContent_Declare(googletest GIT_REPOSITORY "${UFLAB_GIT_MIRROR}/google/googletest.git"
                       GIT_TAG release-1.12.1 GIT_SHALLOW ON)
  FetchContent_MakeAvailable(googletest)
endif()
include(GoogleTest)

file(GLOB unit_tests CONFIGURE_DEPENDS */*_test.cpp)
add_executable(unit_tests common/main.cpp ${unit_tests})
uflab_compile_by_folder(unit_tests ${unit_tests})
target_include_directories(unit_tests PRIVATE .)
target_link_libraries(unit_tests PRIVATE uflab_harness uflab_world GTest::gmock)
gtest_discover_tests(unit_tests DISCOVERY_TIMEOUT 60)

# Two classes of one name link without a word, and then share a destructor. Seen together, they
# fail to compile.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.hpp")
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"\n")
string(CONCAT headers ${headers})
file(GENERATE OUTPUT all_headers.cpp CONTENT "${headers}")
add_library(all_headers OBJECT "${CMAKE_CURRENT_BINARY_DIR}/all_headers.cpp")
target_link_libraries(all_headers PRIVATE uflab_cli)

# The program as it is built with -DUFLAB_MPI=OFF, from the same objects.
add_executable(without_mpi "${PROJECT_SOURCE_DIR}/src/cli/program/main.cpp")
target_link_libraries(without_mpi PRIVATE uflab_cli uflab_without_mpi)

# uflab with algorithms that misbehave, for the system tests.
add_executable(faulty harness/faulty.cpp)
target_link_libraries(faulty PRIVATE uflab uflab_options)

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND UFLAB_SANITIZERS MATCHES fuzzer-no-link)
  add_executable(fuzz_readers io/fuzz_readers.cpp)
  target_link_libraries(fuzz_readers PRIVATE uflab_harness uflab_world -fsanitize=fuzzer)
endif()
