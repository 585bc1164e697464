# A compiler and HDF5 must be there, and so must MPI unless UFLAB_MPI is off. The small libraries are
# fetched if they are missing.

find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
if(UFLAB_MPI)
  find_package(MPI COMPONENTS C)
  if(NOT MPI_C_FOUND)
    message(FATAL_ERROR "MPI wasn't found. Install it or load its module, or build for one machine "
                        "with -DUFLAB_MPI=OFF.")
  endif()
endif()
# HDF5's own package refuses a request for another series, so the version is checked here.
find_package(HDF5 REQUIRED COMPONENTS C)
if(HDF5_VERSION AND HDF5_VERSION VERSION_LESS 1.10.2)
  message(FATAL_ERROR "uflab needs HDF5 1.10.2 or later, and found ${HDF5_VERSION}. Set HDF5_ROOT.")
endif()

set(UFLAB_GIT_MIRROR "https://github.com" CACHE STRING "Where missing libraries are fetched from")
option(UFLAB_FETCH_ALL "Fetch the small libraries even if they are installed" OFF)
include(FetchContent)

# Sets NAME_SOURCE_DIR. The library's own build isn't used, so its options and its install rules
# stay out of ours.
macro(uflab_fetch name repository tag)
  message(STATUS "Fetching ${repository} ${tag}")
  FetchContent_Declare(${name} GIT_REPOSITORY "${UFLAB_GIT_MIRROR}/${repository}.git" GIT_TAG ${tag}
                       GIT_SHALLOW ON SOURCE_SUBDIR no-build)
  FetchContent_MakeAvailable(${name})
endmacro()

set(header_folders ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} ${HDF5_INCLUDE_DIRS} ${MPI_C_INCLUDE_DIRS})

# Makes the target uflab_NAME from an installed package or header, or else from fetched sources.
function(uflab_dependency name)
  cmake_parse_arguments(arg "" "TARGET;HEADER;REPOSITORY;TAG;INCLUDE" "PACKAGE;SOURCES;DEFINE" ${ARGN})
  add_library(uflab_${name} INTERFACE)
  if(arg_PACKAGE AND NOT UFLAB_FETCH_ALL)
    find_package(${arg_PACKAGE} QUIET)
    if(TARGET ${arg_TARGET})
      target_link_libraries(uflab_${name} INTERFACE ${arg_TARGET})
      get_target_property(folders ${arg_TARGET} INTERFACE_INCLUDE_DIRECTORIES)
      set(header_folders ${header_folders} ${folders} PARENT_SCOPE)
      return()
    endif()
  elseif(NOT UFLAB_FETCH_ALL)
    find_path(${name}_INCLUDE_DIR ${arg_HEADER})
    if(${name}_INCLUDE_DIR)
      target_include_directories(uflab_${name} SYSTEM INTERFACE "${${name}_INCLUDE_DIR}")
      set(header_folders ${header_folders} "${${name}_INCLUDE_DIR}" PARENT_SCOPE)
      return()
    endif()
  endif()

  uflab_fetch(${name} ${arg_REPOSITORY} ${arg_TAG})
  set(root "${${name}_SOURCE_DIR}")
  target_include_directories(uflab_${name} SYSTEM INTERFACE "${root}/${arg_INCLUDE}")
  if(arg_SOURCES)
    list(TRANSFORM arg_SOURCES PREPEND "${root}/")
    add_library(fetched_${name} STATIC ${arg_SOURCES})
    target_include_directories(fetched_${name} PRIVATE "${root}/${arg_INCLUDE}")
    target_compile_definitions(fetched_${name} PUBLIC ${arg_DEFINE})
    target_link_libraries(uflab_${name} INTERFACE fetched_${name})
  endif()
endfunction()

uflab_dependency(bzip2 PACKAGE BZip2 TARGET BZip2::BZip2
  REPOSITORY libarchive/bzip2 TAG bzip2-1.0.8 INCLUDE .
  SOURCES blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c)
uflab_dependency(cli11 PACKAGE CLI11 TARGET CLI11::CLI11
  REPOSITORY CLIUtils/CLI11 TAG v2.1.2 INCLUDE include)
uflab_dependency(fmt PACKAGE fmt 8 TARGET fmt::fmt
  REPOSITORY fmtlib/fmt TAG 9.1.0 INCLUDE include SOURCES src/format.cc)
uflab_dependency(highway PACKAGE hwy 1.0 TARGET hwy::hwy
  REPOSITORY google/highway TAG 1.0.3 INCLUDE . DEFINE HWY_STATIC_DEFINE
  SOURCES hwy/aligned_allocator.cc hwy/per_target.cc hwy/print.cc hwy/targets.cc)
uflab_dependency(json PACKAGE nlohmann_json 3.10 TARGET nlohmann_json::nlohmann_json
  REPOSITORY nlohmann/json TAG v3.11.2 INCLUDE include)
uflab_dependency(random123 HEADER Random123/philox.h
  REPOSITORY DEShawResearch/random123 TAG v1.14.0 INCLUDE include)
uflab_dependency(toml PACKAGE tomlplusplus 3.3 TARGET tomlplusplus::tomlplusplus
  REPOSITORY marzer/tomlplusplus TAG v3.3.0 INCLUDE include)
uflab_dependency(xxhash HEADER xxhash.h
  REPOSITORY Cyan4973/xxHash TAG v0.8.1 INCLUDE .)
uflab_dependency(zlib PACKAGE ZLIB TARGET ZLIB::ZLIB
  REPOSITORY madler/zlib TAG v1.3.1 INCLUDE . DEFINE HAVE_UNISTD_H
  SOURCES adler32.c crc32.c deflate.c gzclose.c gzlib.c gzread.c gzwrite.c inffast.c inflate.c
          inftrees.c trees.c zutil.c)

# The C library has iconv. But conda and Spack put GNU's beside other libraries, and its header then
# comes first.
find_library(iconv_LIBRARY iconv PATHS ${header_folders} PATH_SUFFIXES ../lib ../lib64 NO_DEFAULT_PATH)
add_library(uflab_iconv INTERFACE)
if(iconv_LIBRARY)
  target_link_libraries(uflab_iconv INTERFACE "${iconv_LIBRARY}")
endif()
