# Errors, text, clocks and memory are all that the solver may use, so they are a library apart.
uflab_library(basics SOURCES memory_at_hand.cpp strings.cpp USES uflab_fmt OpenMP::OpenMP_CXX)
uflab_check_layer(basics)

uflab_library(support
  SOURCES csv_rows.cpp files.cpp log.cpp spool.cpp table.cpp terminal.cpp text_file.cpp
          text_table.cpp decompress.cpp
  FOLDERS process
  APART process/channel.cpp process/connections.cpp process/process_tree.cpp  # For the keeper.
  USES uflab_basics uflab_build_header uflab_bzip2 uflab_iconv uflab_json uflab_zlib Threads::Threads
       ${CMAKE_DL_LIBS})
uflab_optimise_fully(uflab_support)
uflab_check_layer(support)

# The keeper watches over a child process. It links as little as it can, so that it starts quickly.
add_executable(uflab_keeper process/keeper/main.cpp)
target_link_libraries(uflab_keeper PRIVATE uflab_support)
target_link_options(uflab_keeper PRIVATE LINKER:--as-needed)
set_target_properties(uflab_keeper PROPERTIES
  OUTPUT_NAME keeper RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/helpers")
