#include "cli/command.hpp"

#include <span>
#include <sstream>

#include <CLI/CLI.hpp>

#include "support/error.hpp"
#include "support/log.hpp"
#include "support/terminal.hpp"

namespace uflab {

Option Option::required() const { return Option(option_->required()); }
Option Option::shown_as(const std::string& word) const { return Option(option_->type_name(word)); }
Option Option::last_counts() const { return Option(option_->take_last()); }
Option Option::or_environment(const std::string& variable) const {
  return Option(option_->envname(variable));
}

struct Command::Program {
  Program(const std::string& name, const std::string& help) : app(help, name) {}

  CLI::App app;
  Action chosen;
  std::string command_line;
};

Command::Command(const std::string& name, const std::string& help, const std::string& version,
                 const std::string& footer)
    : program_(std::make_shared<Program>(name, help)), app_(&program_->app) {
  app_->set_version_flag("--version", version);
  app_->require_subcommand(0, 1);
  app_->footer(footer);
}

Command Command::add(const std::string& name, const std::string& help, const Action& action) const {
  Command command = *this;
  command.app_ = app_->add_subcommand(name, help);
  if (action) {
    command.app_->callback([&chosen = program_->chosen, action] { chosen = action; });
  } else {
    command.app_->require_subcommand(1);
  }
  return command;
}

Option Command::flag(const std::string& name, bool& target, const std::string& help) const {
  return Option(app_->add_flag(name, target, help));
}

Option Command::text(const std::string& name, std::string& target, const std::string& help) const {
  return Option(app_->add_option(name, target, help));
}

Option Command::texts(const std::string& name, std::vector<std::string>& target,
                      const std::string& help) const {
  return Option(app_->add_option(name, target, help)->allow_extra_args(!name.starts_with('-')));
}

Option Command::choice(const std::string& name, std::string& target,
                       const std::vector<std::string>& choices, const std::string& help) const {
  return Option(app_->add_option(name, target, help)->check(CLI::IsMember(choices)));
}

Option Command::parsed(const std::string& name, const std::function<void(const std::string&)>& read,
                       const std::string& help) const {
  return Option(app_->add_option_function<std::string>(name, read, help));
}

Option Command::data_folder(std::string& target) const {
  return text("--data", target, "Folder of instances, looked in before $UFLAB_DATA and ./data")
      .shown_as("DIR");
}

int Command::execute(int argc, char** argv, bool prints_usage) const {
  std::vector<std::string> words;
  for (const char* word : std::span(argv, argc)) words.push_back(shell_quote(word));
  program_->command_line = join(words, " ");
  try {
    app_->parse(argc, argv);
    if (!program_->chosen) throw InputError("no command given\n\n{}", app_->help());
  } catch (const CLI::ParseError& error) {
    if (!prints_usage) return exit_done;
    if (error.get_exit_code() != 0) throw InputError("{}; see --help", error.what());
    std::ostringstream help;
    app_->exit(error, help);
    print(wrapped(help.str(), terminal_width()));
    return exit_done;
  } catch (const InputError&) {
    if (prints_usage) throw;
    return exit_done;
  }
  return program_->chosen();
}

const std::string& Command::command_line() const { return program_->command_line; }

}  // namespace uflab
