# Most of a compiler's time goes on libraries' headers, so a target's sources are compiled as one
# file for each folder. In return, the files of a folder can't use the same private name.
function(uflab_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${UFLAB_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    get_filename_component(folder "${source}" ABSOLUTE)
    get_filename_component(folder "${folder}" DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# uflab_library(NAME [SOURCES file...] [FOLDERS folder...] [APART file...] [USES target...])
#
# Makes the static library uflab_NAME from these files and the .cpp files in these folders. Each
# file that is listed APART is compiled by itself, so that a small program can link it alone.
function(uflab_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;FOLDERS;APART;USES" ${ARGN})
  set(library uflab_${name})
  foreach(folder ${arg_FOLDERS})
    file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp")
    list(APPEND arg_SOURCES ${sources})
  endforeach()
  add_library(${library} STATIC ${arg_SOURCES})
  uflab_compile_by_folder(${library} ${arg_SOURCES})
  set_source_files_properties(${arg_APART} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(${library} PUBLIC "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/src")
  target_link_libraries(${library} PUBLIC uflab_options ${arg_USES})
endfunction()

# A static library may leave any symbol open. So the tests' build also links all of its code with
# nothing but what it USES, which fails if it calls into another layer.
function(uflab_check_layer name)
  if(UFLAB_BUILD_TESTS AND NOT UFLAB_SANITIZERS)
    add_library(${name}_layer MODULE $<TARGET_OBJECTS:uflab_${name}>)
    target_link_libraries(${name}_layer PRIVATE uflab_${name} ${ARGN})
    target_link_options(${name}_layer PRIVATE LINKER:--no-undefined)
  endif()
endfunction()

# -O3 doubles the time to build, so only the targets with hot loops ask for it.
function(uflab_optimise_fully target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
endfunction()

# Makes NAME.so, which Python loads with ctypes. It exports only the functions named uflab_*, and
# takes only the objects that it needs from the static libraries.
function(uflab_python_library name)
  set(library uflab_python_${name})
  add_library(${library} MODULE ${ARGN})
  set_target_properties(${library} PROPERTIES
    OUTPUT_NAME ${name} PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/helpers")
  target_link_options(${library} PRIVATE
    LINKER:--as-needed "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
  if(NOT UFLAB_SANITIZERS)
    target_link_options(${library} PRIVATE LINKER:--no-undefined)
    # A conda environment loads its own C++ library, which may be older than the compiler's.
    include(CheckLinkerFlag)
    check_linker_flag(CXX -static-libstdc++ UFLAB_HAS_STATIC_LIBSTDCXX)
    if(UFLAB_HAS_STATIC_LIBSTDCXX)
      target_link_options(${library} PRIVATE -static-libstdc++)
    endif()
  endif()
endfunction()
