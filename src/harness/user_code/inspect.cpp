// Checks a user's function or program for all that can be found wrong before any run.

#include <algorithm>

#include <nlohmann/json.hpp>

#include "harness/user_code/code_files.hpp"
#include "harness/user_code/external.hpp"
#include "harness/user_code/placeholders.hpp"
#include "harness/user_code/python_child.hpp"
#include "harness/user_code/revision.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"
#include "support/process/stop.hpp"
#include "support/strings.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

using Names = std::set<std::string>;

constexpr std::int64_t default_python_iterations = 1000;

const std::vector<std::string> limit_keys{"iterations", "evaluations", "seconds"};
const std::vector<std::string> table_keys{"iterations",        "evaluations", "seconds",
                                          "stop_at_reference", "label",       "code_files"};
const std::vector<std::string> run_placeholders{"instance", "seed", "replication", "scratch",
                                                "channel"};

bool is_among(const std::string& name, const std::vector<std::string>& names) {
  return std::ranges::count(names, name) > 0;
}

bool has_limit(const Names& keys) {
  return std::ranges::any_of(limit_keys, [&](const auto& key) { return keys.contains(key); });
}

// A budget that the code never looks at would be reported as if it had held.
std::vector<std::string> check_iterations(const Names& keys, bool counted, const std::string& why) {
  if (counted || !keys.contains("iterations")) return {};
  const std::string message = "`iterations` can't limit this algorithm, because " + why;
  if (keys.contains("evaluations") || keys.contains("seconds")) return {message};
  throw InputError(message + "; give it `evaluations` or `seconds`");
}

void check_placeholders(const Names& used, const Names& keys) {
  std::vector<std::string> known = run_placeholders;
  known.insert(known.end(), {"min_count", "max_count"});
  known.insert(known.end(), keys.begin(), keys.end());
  std::erase(known, "stop_at_reference");
  for (const std::string& name : used) {
    if (is_among(name, known)) continue;
    if (is_among(name, limit_keys)) {
      throw InputError("the command has {{{0}}}, but `{0}` isn't set", name);
    }
    throw InputError(
        "unknown placeholder {{{0}}}; did you mean {{{1}}}? For the text itself, write {{{{{0}}}}}",
        name, nearest(name, known));
  }
  for (const std::string& key : keys) {
    if (is_among(key, run_placeholders)) {
      throw InputError("{0} can't be a parameter, because uflab fills in {{{0}}}", key);
    }
    if (!used.contains(key) && !is_among(key, table_keys)) {
      throw InputError("the command has no {{{}}} for that parameter; did you mean \"{}\"?", key,
                       nearest(key, table_keys));
    }
  }
}

fs::path require_program(const ExternalAlgorithm& external) {
  const std::string& name = external.command[0];
  if (!placeholders_in({name}).empty()) throw InputError("the program can't be a placeholder");
  if (std::optional<fs::path> program = find_program(name, external.folder)) return *program;
  std::error_code error;
  const bool is_there = fs::is_regular_file(external.folder / name, error);
  if (name.find('/') != std::string::npos) {
    throw InputError("the program {} {}", (external.folder / name).lexically_normal().string(),
                     is_there ? "isn't executable; use chmod +x" : "doesn't exist");
  }
  std::string hint = is_there ? "; for the file beside the configuration, write ./" + name : "";
  if (name.find(' ') != std::string::npos) hint = "; each argument is an item of the list";
  throw InputError("there is no program {} on PATH{}", in_quotes(name), hint);
}

// Without this, `python3 typo.py` would fail in every run.
void require_script(const ExternalAlgorithm& external) {
  if (external.command.size() < 2) return;
  const auto script = std::find_if(external.command.begin() + 1, external.command.end(),
                                   [](const std::string& word) { return !word.starts_with('-'); });
  if (script == external.command.end() || script->find_first_of("{ =") != std::string::npos) return;
  const fs::path path = external.folder / *script;
  std::error_code error;
  if (is_among(path.extension(), {".py", ".m", ".jl", ".R", ".sh", ".jar"}) &&
      !fs::exists(path, error) && !find_program(*script, external.folder)) {
    throw InputError("the script {} doesn't exist", path.lexically_normal().string());
  }
}

std::vector<std::string> inspect_command(ExternalAlgorithm& external, const Names& keys) {
  const Names used = placeholders_in(external.command);
  check_placeholders(used, keys);
  const fs::path program = require_program(external);
  require_script(external);
  temporary_folder();  // A bad TMPDIR is refused now, and not by every run.
  if (used.contains("channel") && !has_limit(keys)) {
    throw InputError("a command with {channel} needs `evaluations`, `iterations` or `seconds`");
  }
  std::vector<std::string> code = code_named_in(external.command, external.folder);
  external.files.insert(external.files.end(), code.begin(), code.end());
  // A program from PATH beside a script is an interpreter, which is no more the user's code than a
  // library is.
  if (code.empty()) external.files.push_back(program);
  return check_iterations(keys, used.contains("channel") || used.contains("iterations"),
                          "its command has neither {iterations} nor {channel}");
}

bool takes_keyword(const nlohmann::json& function, const std::string& name) {
  return function.at("keywords").contains(name) || function.at("takes_any_keyword").get<bool>();
}

void check_keywords(ExternalAlgorithm& external, const nlohmann::json& function,
                    const Names& keys) {
  std::vector<std::string> known = table_keys;
  if (!takes_keyword(function, warm_up_key)) known.push_back(warm_up_key);
  for (const auto& [name, default_value] : function.at("keywords").items()) {
    // uflab supplies these values itself, and a stored default would be mistaken for a budget.
    if (name == "seed" || is_among(name, table_keys)) continue;
    known.push_back(name);
    external.keywords[name] = value_of(default_value);
    external.optional_keywords.insert(name);
  }
  std::vector<std::string> undeclared;
  for (const std::string& key : keys) {
    if (is_among(key, known)) continue;
    if (!function.at("takes_any_keyword").get<bool>()) {
      throw InputError("{} has no parameter {}; did you mean \"{}\"?", external.python,
                       in_quotes(key), nearest(key, known));
    }
    undeclared.push_back(key);
  }
  // Resuming skips parameters that only one side has, so undeclared ones go into the name.
  if (!undeclared.empty()) external.algorithm.name += " with " + join(undeclared, ", ");
  for (const std::string& name : function.at("required").get<std::vector<std::string>>()) {
    external.optional_keywords.erase(name);
    if (name != "seed" && !keys.contains(name)) {
      throw InputError("{} needs a value for {}", external.python, name);
    }
  }
}

nlohmann::json describe_function(const ExternalAlgorithm& external) {
  PythonChild child(external, false);
  try {
    return child.ask({{"request", "describe"}});
  } catch (const Stopped&) {
    throw;
  } catch (const std::runtime_error& error) {
    const std::string message =
        fmt::format("can't load {} in {}: {}", external.python, external.interpreter, error.what());
    // A kill from outside is no fault of the input's.
    const int signal = child.process().ending_signal();
    if (signal == SIGKILL || is_stop_signal(signal)) throw std::runtime_error(message);
    throw InputError(message);
  }
}

Inspection inspect_python(ExternalAlgorithm& external, const Names& keys) {
  external.interpreter = require_python();
  const nlohmann::json function = describe_function(external);
  check_keywords(external, function, keys);
  function.at("packages").get_to(external.packages);
  function.at("bytes").get_to(external.interpreter_bytes);
  if (function.at("has_numba").get<bool>())
    external.warm_up =
        function.at("assigns_globals").get<bool>() ? WarmUp::for_each_instance : WarmUp::once;
  for (const auto& file : function.at("files")) external.files.push_back(file.get<std::string>());

  const auto calls = function.at("calls").get<Names>();
  const bool iterates = calls.contains("next_iteration");
  const bool takes_iterations = function.at("keywords").contains("iterations");
  if (iterates) {
    // The function's own default for `iterations` must not be cut short by uflab's.
    const nlohmann::json own = function.at("keywords").value("iterations", nlohmann::json());
    external.algorithm.default_iterations =
        own.is_number_unsigned() ? own.get<std::int64_t>() : default_python_iterations;
  } else if (calls.contains("should_stop") && !has_limit(keys)) {
    throw InputError("{} waits for should_stop(), so it needs `evaluations` or `seconds`",
                     external.python);
  }
  return {
      check_iterations(keys, iterates || takes_iterations, "it never calls run.next_iteration()"),
      keys.contains(warm_up_key) && !takes_keyword(function, warm_up_key),
      keys.contains(warm_up_key) && !function.at("keywords").contains(warm_up_key)};
}

}  // namespace

std::string require_python() {
  if (std::optional<std::string> python = find_python({"numpy"})) return *python;
  if (const std::string chosen = environment("UFLAB_PYTHON"); !chosen.empty()) {
    throw InputError("UFLAB_PYTHON is {}, which isn't a Python 3.9 or later with NumPy", chosen);
  }
  throw InputError(
      "no python3 on PATH is 3.9 or later and has NumPy. Install it with `pip install numpy` or "
      "`apt install python3-numpy`, or choose an interpreter with UFLAB_PYTHON");
}

Inspection inspect_code(ExternalAlgorithm& external, const Names& keys) {
  external.folder = fs::canonical(fs::current_path() / external.folder);
  external.files = match_files(external.files, external.folder);
  Inspection found = external.is_python() ? inspect_python(external, keys)
                                          : Inspection{inspect_command(external, keys)};
  Names distinct;
  for (const std::string& file : external.files) distinct.insert(fs::weakly_canonical(file));
  external.files.assign(distinct.begin(), distinct.end());
  read_code(external);
  return found;
}

}  // namespace uflab
