# Only the targets with hot loops get -O3, from uflab_optimise_fully.
add_compile_options($<$<CONFIG:Release>:-O2>)

# The options for all of the project's own code.
add_library(uflab_options INTERFACE)
target_compile_options(uflab_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow
  # With fast maths, which a site's flags or Intel's compiler may turn on, nothing is NaN or infinite.
  "$<IF:$<STREQUAL:${CMAKE_CXX_COMPILER_ID},IntelLLVM>,-fp-model=precise,-fno-fast-math>"
  # A fused multiply-add rounds differently, and not every processor has one.
  -ffp-contract=off
  $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>
  $<$<BOOL:${UFLAB_WARNINGS_AS_ERRORS}>:-Werror>)
# Linking with it would make the processor take tiny numbers for 0.
target_link_options(uflab_options INTERFACE -fno-fast-math)

if(UFLAB_SANITIZERS)
  target_compile_options(uflab_options INTERFACE
    -fsanitize=${UFLAB_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_link_options(uflab_options INTERFACE -fsanitize=${UFLAB_SANITIZERS})
endif()

# It warns in every file that -ffp-contract overrides -fp-model, which is the aim.
if(CMAKE_CXX_COMPILER_ID STREQUAL IntelLLVM)
  target_compile_options(uflab_options INTERFACE -Wno-overriding-option)
endif()

# GCC 12 sees overlapping copies in ordinary string concatenation (its bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  target_compile_options(uflab_options INTERFACE -Wno-restrict -Wno-stringop-overflow)
endif()
