// For libFuzzer. docs/architecture.md has the commands.

#include "read_anything.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  uflab::read_anything({bytes, size});
  return 0;
}
