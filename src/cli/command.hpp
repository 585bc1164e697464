#pragma once

// The little of CLI11 that commands need. Only command.cpp includes it, as it is slow to compile.

#include <charconv>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "support/error.hpp"
#include "support/strings.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace uflab {

inline constexpr std::int64_t max_seed = std::numeric_limits<std::int64_t>::max();

class Option {
 public:
  explicit Option(CLI::Option* option) : option_(option) {}

  Option required() const;
  /// What the help calls the value, such as FILE.
  Option shown_as(const std::string& word) const;
  /// Lets the option be repeated, in which case its last value counts.
  Option last_counts() const;
  Option or_environment(const std::string& variable) const;

 private:
  CLI::Option* option_;
};

/// The program or one of its commands. A name without dashes is a positional argument.
class Command {
 public:
  /// Carries a command out, and returns the exit status.
  using Action = std::function<int()>;

  Command(const std::string& name, const std::string& help, const std::string& version,
          const std::string& footer);

  /// Adds a subcommand. One without an action only groups further subcommands, as `data` does.
  Command add(const std::string& name, const std::string& help, const Action& action = {}) const;

  /// Adds a subcommand that calls `action`, and returns it with the options for it to fill in.
  template <typename Options>
  auto add(const std::string& name, const std::string& help, int (*action)(const Options&)) const {
    const auto options = std::make_shared<Options>();
    return std::pair(add(name, help, [options, action] { return action(*options); }), options);
  }

  Option flag(const std::string& name, bool& target, const std::string& help) const;
  Option text(const std::string& name, std::string& target, const std::string& help) const;
  /// An option takes one value each time, and a positional argument all that there are.
  Option texts(const std::string& name, std::vector<std::string>& target,
               const std::string& help) const;
  Option choice(const std::string& name, std::string& target,
                const std::vector<std::string>& choices, const std::string& help) const;
  /// `read` throws InputError for a bad value.
  Option parsed(const std::string& name, const std::function<void(const std::string&)>& read,
                const std::string& help) const;
  /// --data, the folder of instances.
  Option data_folder(std::string& target) const;

  /// Parses the number itself, since CLI11 reads 010 as octal, accepts NaN and hides overflow.
  template <typename Number, typename Target>
  Option number(const std::string& name, Target& target, Number least, Number most,
                const std::string& help) const {
    const auto read = [=, &target](const std::string& text) {
      Number number{};
      const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
      if (error != std::errc() || end != text.data() + text.size() ||
          !(least <= number && number <= most)) {
        throw InputError("{} must be a {}number from {} to {}, not {}", name,
                         std::is_integral_v<Number> ? "whole " : "", least, most, in_quotes(text));
      }
      target = number;
    };
    return parsed(name, read, help).shown_as("NUMBER");
  }

  /// Parses the arguments and carries out the command. Without `prints_usage` it prints neither
  /// help nor errors of usage, so that only one of many ranks does.
  int execute(int argc, char** argv, bool prints_usage) const;

  /// The arguments being carried out, as a shell would take them.
  const std::string& command_line() const;

 private:
  struct Program;

  std::shared_ptr<Program> program_;
  CLI::App* app_;
};

}  // namespace uflab
