#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/formats/parsing.hpp"

namespace uflab {

struct Size {
  std::int64_t sites = 0;
  std::int64_t customers = 0;
};

/// A file's decoded text, and the name that messages use for it.
struct Source {
  std::string_view text;
  std::string name;
  /// What an option puts before a value that is about this file alone, such as "customers:".
  std::string prefix = {};
  /// All but a text file have been turned into a table with tabs between its cells.
  enum Kind { text_file, sheet, data_frame, points } kind = text_file;
  /// A remark on how it was decoded, if that was a guess.
  std::string remark = {};
};

/// An instance's files: the main one, and those that `Reading` names.
struct Sources {
  Source main;
  std::optional<Source> customers = {};
  std::optional<Source> costs = {};
};

/// Reads any layout, told apart by content. Throws InputError, naming the file and the line.
/// `open` gives the files for a reading, and may be asked again for a cure.
InputCosts parse_instance(const std::function<Sources(const Reading&)>& open,
                          const std::string& name, const Reading& reading, int threads = 1,
                          const Observer& observer = {});
InputCosts parse_instance(const Sources& sources, const Reading& reading);
InputCosts parse_instance(std::string_view text, const std::string& source);

/// Applies the fixed cost, the rate and the statuses in `reading` to a generated instance.
InputCosts apply_options(InputCosts input, const Reading& reading, const std::string& source);

/// "free", "open" or "closed".
const char* status_name(SiteStatus status);

/// `format` is "orlib", "simple" or "csv". Reading the text back gives the same numbers. Only csv
/// keeps names and statuses, and only simple keeps a greatest count. None keeps an exact count.
std::string format_instance(const InputCosts& input, const std::string& format,
                            const std::string& name);

}  // namespace uflab
