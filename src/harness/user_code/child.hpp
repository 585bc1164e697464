#pragma once

#include <poll.h>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/user_code/keeper.hpp"
#include "support/descriptor.hpp"

namespace uflab {

struct ChildOptions {
  std::vector<std::string> command;
  std::filesystem::path folder;
  /// A folder to make, which is deleted with the child.
  std::filesystem::path scratch = {};
  /// The program gets these as its descriptors 4, 5 and so on.
  std::vector<int> shared = {};
  /// Gets the standard output as it comes.
  std::function<void(std::string_view)> on_output = {};
  /// The program reads our standard input, and what it prints is shown.
  bool debugging = false;
};

/// A program under a keeper, which leaves nothing of it behind however this process ends.
class Child {
 public:
  /// The scratch folder is there, and the program waits for `start`.
  explicit Child(ChildOptions options);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  void start();

  /// Takes in the program's output and notices its end. It waits for at most `seconds`, and never
  /// long. Returns true if `other` has one of its events.
  bool wait(double seconds, pollfd other = {-1, 0, 0});

  /// Kills the program and all that it has started. What it printed last goes only to `last_words`.
  void stop();

  /// By itself or by `stop`. All of its output has then been taken in.
  bool has_ended() const { return ending_.has_value(); }
  bool has_succeeded() const { return ending_ && ending_->status == 0; }

  /// Such as "it exited with status 3", with `last_words`.
  std::string describe_end() const;

  /// The last lines that it printed, to end a message with. Empty if there are none.
  std::string last_words() const;

  /// With that of all that it has started.
  double cpu_seconds() const;

  /// Stops it and throws if it has printed so much since `forget_output` that it may never stop.
  void refuse_endless_output();
  void forget_output();

 private:
  void take_output(Descriptor& source);
  void take_ending();

  ChildOptions options_;
  pid_t keeper_ = 0;
  Descriptor socket_;
  Descriptor output_;
  Descriptor errors_;
  std::optional<Ending> ending_;
  std::string last_output_;
  std::size_t output_bytes_ = 0;
};

}  // namespace uflab
