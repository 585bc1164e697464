#include <cerrno>
#include <cstdio>
#include <system_error>

#include "cli/commands.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace uflab {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "can't write to standard output");
  }
}

int report_exception() {
  try {
    throw;
  } catch (const InputError& error) {
    log_error(error.what());
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    log_error("out of memory");
  } catch (const std::exception& error) {
    log_error(error.what());
  }
  return exit_failed;
}

}  // namespace uflab
