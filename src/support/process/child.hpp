#pragma once

#include <poll.h>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/process/channel.hpp"
#include "support/process/keeper.hpp"

namespace uflab {

struct ChildOptions {
  std::vector<std::string> command;
  std::filesystem::path folder = ".";
  /// A folder to make, which is deleted with the child.
  std::filesystem::path scratch = {};
  /// Each NAME=VALUE is set in the program's environment.
  std::vector<std::string> variables = {};
  /// The program gets these as its descriptors 4, 5 and so on.
  std::vector<int> shared = {};
  /// This is called with the program's standard output as it arrives.
  std::function<void(std::string_view)> on_output = {};
  /// The program reads our standard input, and what it prints is shown.
  bool debugging = false;
};

/// Returns a path for `ChildOptions::scratch`. It is short, as the path of a socket in it must be.
std::filesystem::path scratch_in(const std::filesystem::path& folder);

/// A running program. It runs under a small program of ours, the keeper, which kills all that it
/// has started and deletes its scratch folder, even if this process is killed.
class Child {
 public:
  /// Makes the scratch folder. The program itself waits for `start`.
  explicit Child(ChildOptions options);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  void start();

  /// Takes in the program's output and notices its end. It waits for at most `seconds`, and never
  /// over 50 ms. Returns true if `other` has one of its events.
  bool wait(double seconds, pollfd other = {-1, 0, 0});

  /// Kills the program and all that it has started. What it printed last goes only to `last_words`.
  void stop();

  /// Whether it has ended, by itself or through `stop`. All of its output has then been read.
  bool has_ended() const { return ending_.has_value(); }
  bool has_succeeded() const { return ending_ && ending_->status == 0; }

  /// The signal that has ended it, or 0.
  int ending_signal() const;

  /// Returns a text such as "it exited with status 3", followed by `last_words`.
  std::string describe_end() { return describe_end(ending_ ? ending_->status : 0); }
  /// The same for a process that the program has forked, and whose wait status it has reported.
  std::string describe_end(int status);

  /// The last lines that it printed, as the end of an error message. They may be empty.
  std::string last_words() const;

  /// The CPU time of the program and of all that it has started.
  double cpu_seconds() const;

  /// Stops it and throws if it has printed so much since `forget_output` that it may never stop.
  void refuse_endless_output();
  void forget_output();

 private:
  void take_output(Descriptor& source);
  void take_rest_of_output();
  void take_ending();

  ChildOptions options_;
  pid_t keeper_ = 0;
  Channel channel_;
  Descriptor output_;
  Descriptor errors_;
  std::optional<Ending> ending_;
  std::string last_output_;
  std::size_t output_bytes_ = 0;
};

}  // namespace uflab
