#include "results/store/logs_io.hpp"

#include <map>

#include "results/store/columns_io.hpp"

namespace uflab {
namespace {

/// A LogRow whose name is a row of /log_names.
struct StoredLogRow {
  std::int32_t name = 0;
  std::int64_t iteration = 0;
  std::int64_t evaluation = 0;
  double seconds = 0;
  double value = 0;

  UFLAB_COLUMNS(name, iteration, evaluation, seconds, value)
};

}  // namespace

Spool<LogRow> read_logs(const hdf5::Reader& file) {
  Spool<LogRow> logs;
  if (!file.has("/logs")) return logs;
  std::vector<LogName> names;
  for (const std::string& name : file.column<std::string>("/log_names/name")) {
    if (name.size() > LogName::max_bytes) throw hdf5::Error("/log_names has too long a name");
    names.emplace_back(name);
  }
  read_blocks<StoredLogRow>(file, "/logs/", {}, [&](const std::vector<StoredLogRow>& block) {
    std::vector<LogRow> rows;
    rows.reserve(block.size());
    for (const StoredLogRow& row : block) {
      if (row.name < 0 || row.name >= std::ssize(names))
        throw hdf5::Error("/logs points outside /log_names");
      rows.push_back({names[row.name], row.iteration, row.evaluation, row.seconds, row.value});
    }
    logs.append(rows);
  });
  return logs;
}

void write_logs(hdf5::Writer& file, const RunTable& records) {
  std::size_t rows = 0;
  for (const RunRow& run : records.runs) rows += run.log_count;
  if (rows == 0) return;
  std::vector<std::string> names;
  std::map<std::string, std::int32_t, std::less<>> numbers;
  TableWriter<StoredLogRow> table(file, "/logs/", rows);
  for (const RunRow& run : records.runs) {
    for (const LogRow& row : records.log(run)) {
      auto number = numbers.find(row.name.text());
      if (number == numbers.end()) {
        number = numbers.emplace(row.name.text(), static_cast<std::int32_t>(names.size())).first;
        names.push_back(number->first);
      }
      table.add({number->second, row.iteration, row.evaluation, row.seconds, row.value});
    }
  }
  file.column("/log_names/name", names);
}

}  // namespace uflab
