# Errors, text, clocks and memory are all that the solver may use, so they are a library apart.
uflab_library(basics SOURCES memory_at_hand.cpp strings.cpp USES uflab_fmt OpenMP::OpenMP_CXX)
uflab_check_layer(basics)

uflab_library(support
  SOURCES csv_rows.cpp exit_status.cpp files.cpp log.cpp table.cpp terminal.cpp text_file.cpp
          text_table.cpp unpack.cpp
  FOLDERS process
  USES uflab_basics uflab_build_header uflab_bzip2 uflab_iconv uflab_json uflab_zlib Threads::Threads
       ${CMAKE_DL_LIBS})
uflab_optimise_fully(csv_rows.cpp text_file.cpp)
uflab_check_layer(support)
