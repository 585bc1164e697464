#pragma once

// The Python interpreters of a worker thread. Each has imported a user's function and holds an
// instance, and every run is a fork of one.

#include <memory>

#include "harness/user_code/python_child.hpp"

namespace uflab {

struct Interpreter {
  Interpreter(std::string serves, const ExternalRun& call)
      : purpose(std::move(serves)), child(call.external, call.debugging) {}

  /// Runs with the same purpose can share the interpreter.
  std::string purpose;
  PythonChild child;
  /// The algorithm's files that it has imported. A run may read any of the others afresh.
  std::set<std::string> modules;
  /// The fingerprint and name of the instance that it holds, and the memory that this takes.
  std::string instance;
  std::int64_t instance_bytes = 0;
  bool is_warmed_up = false;
};

/// Returns an interpreter that is ready to fork this run. Throws std::runtime_error.
std::unique_ptr<Interpreter> take_interpreter(const ExternalRun& call);

/// Keeps it for this thread's later runs.
void keep_interpreter(std::unique_ptr<Interpreter> interpreter);

/// Tells the worker process of a stop signal that the user's code has got, and throws.
[[noreturn]] void pass_on_stop(const ExternalRun& call, int signal);

/// Clears the child's journal for a call of the function, and returns the message that asks for it.
nlohmann::json prepare_call(PythonChild& child, const ExternalRun& call, const char* request);

/// Logs what the user should know of a call's answer, apart from its error.
void warn_of_answer(const ExternalAlgorithm& external, const nlohmann::json& answer);

/// The memory that this many interpreters take for an instance, beside the worker process's own.
std::int64_t python_bytes(const ExternalAlgorithm& external, std::int64_t costs, int interpreters);

}  // namespace uflab
