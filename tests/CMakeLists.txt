find_package(GTest QUIET)
if(NOT TARGET GTest::gmock_main)
  set(INSTALL_GTEST OFF CACHE BOOL "" FORCE)
  FetchContent_Declare(googletest GIT_REPOSITORY "${UFLAB_GIT_MIRROR}/google/googletest.git"
                       GIT_TAG release-1.12.1 GIT_SHALLOW ON)
  FetchContent_MakeAvailable(googletest)
endif()
include(GoogleTest)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*_test.cpp)
add_executable(unit_tests ${unit_tests})
target_link_libraries(unit_tests PRIVATE uflab_core GTest::gmock_main)
gtest_discover_tests(unit_tests DISCOVERY_TIMEOUT 60)

# uflab with algorithms that misbehave, for the system tests.
add_executable(faulty system/faulty.cpp)
target_link_libraries(faulty PRIVATE uflab uflab_options)

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND UFLAB_SANITIZERS MATCHES fuzzer-no-link)
  add_executable(fuzz_readers unit/fuzz_readers.cpp)
  target_link_libraries(fuzz_readers PRIVATE uflab_core -fsanitize=fuzzer)
endif()
