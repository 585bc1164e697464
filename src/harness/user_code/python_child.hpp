#pragma once

#include <optional>

#include <nlohmann/json.hpp>

#include "harness/user_code/child.hpp"
#include "harness/user_code/connections.hpp"
#include "harness/user_code/journal.hpp"
#include "harness/user_code/outside.hpp"

namespace uflab {

/// A Python process for one function. python/uflab/_child.py is its side, and lists the messages.
class PythonChild {
 public:
  PythonChild(const OutsideAlgorithm& outside, bool debugging);

  Child& process() { return process_; }
  Journal& journal() const { return *journal_.as<Journal>(); }
  int journal_file() const { return journal_file_.number(); }

  /// Passes `file` along, unless it is -1.
  void send(const nlohmann::json& message, int file = -1) const;

  /// The next message, if it comes within `seconds` and a short while.
  std::optional<nlohmann::json> receive(double seconds);

  /// The answer to a request that imports the user's code, or nothing once `interrupt` is true.
  /// Throws std::runtime_error if it is an error or doesn't come.
  std::optional<nlohmann::json> await_start_up(const std::atomic<bool>* interrupt);

  /// The function's keywords and files. Throws as `await_start_up` does.
  nlohmann::json describe_function();

 private:
  bool debugging_;
  Connection socket_;
  Descriptor journal_file_;
  Mapping journal_;
  Child process_;
  std::string received_;
};

}  // namespace uflab
