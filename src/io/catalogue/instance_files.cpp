#include "io/catalogue/instance_files.hpp"

#include <nlohmann/json.hpp>

#include "io/formats/parsing.hpp"
#include "support/decompress.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// The Python package turns a sheet into text. With no name, it takes the only sheet that has cells.
// A refusal offers no sheet that is `taken` as another of the instance's tables.
Text read_sheet(const std::string& path, const std::string& sheet, const std::string& prefix,
                const std::vector<std::string>& taken) {
  const std::optional<std::string> python = find_python({"openpyxl"});
  if (!python) {
    throw InputError(
        "{}: a workbook needs Python 3 with openpyxl. Install it with `apt install "
        "python3-openpyxl` or `pip install openpyxl`, or save the sheet as CSV. UFLAB_PYTHON "
        "chooses the interpreter",
        path);
  }
  const TemporaryFolder scratch(temporary_folder());
  const std::string table = scratch.path() / "table";
  const std::string report = scratch.path() / "report";
  if (run_program(python_command(*python, "uflab._read_workbook", {path, sheet, table, report})) !=
      0)
    throw InputError("{}: Python failed to read this workbook", path);
  const nlohmann::json said = nlohmann::json::parse(read_bytes(report));
  if (!said.contains("fault")) return {read_bytes(table), said.value("remark", "")};
  Cures cures;
  for (const std::string name : said.value("sheets", nlohmann::json::array())) {
    if (std::ranges::count(taken, name) == 0) cures.push_back(cure("--sheet", prefix + name));
  }
  throw Refusal(cures, "{}: {}", path, said.value("fault", ""));
}

[[noreturn]] void refuse_sheet(const std::string& path) {
  throw InputError("{}: a sheet is asked for, but this is no workbook", path);
}

}  // namespace

Sources InstanceFiles::open(const Reading& reading) {
  has_used_plain_sheet_ = false;
  sheets_taken_.clear();
  Sources sources{open_one(path_, "", reading)};
  if (!reading.customers.empty())
    sources.customers = open_one(reading.customers, "customers:", reading);
  if (!reading.costs.empty()) sources.costs = open_one(reading.costs, "costs:", reading);
  if (reading.sheet_of("") && !has_used_plain_sheet_) refuse_sheet(path_);
  return sources;
}

Source InstanceFiles::open_one(const std::string& path, const std::string& prefix,
                               const Reading& reading) {
  if (const auto frame = frames_.find(path); frame != frames_.end())
    return {frame->second, path, prefix, Source::data_frame};
  if (!texts_.contains({path, ""})) {
    std::string bytes = read_decompressed(path);
    const bool is_workbook = bytes.starts_with("PK\x03\x04");
    texts_[{path, ""}] =
        is_workbook ? std::nullopt : std::optional(decode_text(std::move(bytes), path));
  }
  if (const std::optional<Text>& text = texts_[{path, ""}]) {
    if (!prefix.empty() && reading.sheet_of(prefix)) refuse_sheet(path);
    return {text->content, path, prefix, Source::text_file, text->notice};
  }

  // A sheet with no prefix is for the first workbook that has none of its own.
  std::optional<std::string> sheet = prefix.empty() ? std::nullopt : reading.sheet_of(prefix);
  if (!sheet && !std::exchange(has_used_plain_sheet_, true)) sheet = reading.sheet_of("");
  std::optional<Text>& text = texts_[{path, ':' + sheet.value_or("")}];
  if (!text) text = read_sheet(path, sheet.value_or(""), prefix, sheets_taken_);
  sheets_taken_.push_back(sheet.value_or(""));
  return {text->content, sheet ? fmt::format("{}[{}]", path, *sheet) : path, prefix, Source::sheet,
          text->notice};
}

}  // namespace uflab
