#pragma once

#include <fmt/format.h>

#include "harness/user_code/external_run.hpp"
#include "harness/user_code/journal.hpp"
#include "harness/user_code/pickled.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"
#include "support/process/python_process.hpp"

namespace uflab {

/// The Python interpreter that holds one function of a user's and forks its runs, and the journal
/// that they write. python/uflab/_child.py is the other side, and lists the messages.
class PythonChild {
 public:
  PythonChild(const ExternalAlgorithm& external, bool debugging)
      : start_up_seconds_(debugging ? HUGE_VAL : max_start_up_seconds),
        python_(options_for(external, debugging)) {}

  PythonProcess& python() { return python_; }
  Child& process() { return python_.child(); }
  Journal& journal() const { return *journal_.as<Journal>(); }
  int journal_file() const { return journal_file_.number(); }

  /// Sends a request, for which the child may have to import the user's code, and returns its first
  /// answer. Throws std::runtime_error if that is an error or doesn't come.
  nlohmann::json ask(const nlohmann::json& request, int file = -1) {
    python_.send(request, file);
    const std::optional<nlohmann::json> answer = python_.await_answer(start_up_seconds_);
    if (!answer) {
      throw std::runtime_error(fmt::format("importing it took over {} seconds{}", start_up_seconds_,
                                           process().last_words()));
    }
    if (answer->contains("error")) throw std::runtime_error(answer->at("error").get<std::string>());
    return *answer;
  }

 private:
  ChildOptions options_for(const ExternalAlgorithm& external, bool debugging) const {
    // Python's own temporary files go to /tmp if $TMPDIR is no folder.
    std::error_code error;
    const std::filesystem::path scratch = scratch_in(
        std::filesystem::is_directory(environment("TMPDIR"), error) ? temporary_folder() : "/tmp");
    return {
        .command = python_command(external.interpreter, "uflab._child",
                                  {helper_file("kernel.so"), function_to_load(external), scratch}),
        .folder = external.folder,
        .scratch = scratch,
        .shared = {journal_file_.number()},
        .debugging = debugging};
  }

  double start_up_seconds_;
  Descriptor journal_file_ = memory_file(sizeof(Journal));
  Mapping journal_{journal_file_.number(), sizeof(Journal)};
  PythonProcess python_;
};

}  // namespace uflab
