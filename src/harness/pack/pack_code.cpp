// Packs the code that made the runs, which may no longer be the code on disk.

#include <algorithm>
#include <map>

#include <nlohmann/json.hpp>

#include "harness/pack/pack.hpp"
#include "harness/plan/variant.hpp"
#include "harness/user_code/revision.hpp"
#include "results/store/matching.hpp"
#include "results/store/proofs.hpp"
#include "support/error.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

struct CodeFile {
  /// It starts from the folder in which the code runs.
  fs::path path;
  fs::path on_disk;
  /// An installed program, such as an interpreter, is counted as code but isn't the user's to pack.
  bool is_installed = false;
};

bool leads_outside(const fs::path& path) { return path.empty() || *path.begin() == ".."; }

std::vector<CodeFile> files_of(const AlgorithmRow& row, const fs::path& folder) {
  const ExternalAlgorithm stored = read_external_algorithm(row);
  const bool names_own_program =
      stored.is_python() || (stored.command[0].find('/') != std::string::npos &&
                             fs::path(stored.command[0]).is_relative());
  const std::optional<fs::path> program =
      names_own_program ? std::nullopt : find_program(stored.command[0], folder);
  std::vector<CodeFile> files;
  for (const std::string& file : stored.files) {
    CodeFile& code = files.emplace_back(CodeFile{fs::path(file).lexically_relative(stored.folder),
                                                 present_path(file, stored.folder, folder)});
    std::error_code error;
    code.is_installed = program && leads_outside(code.path) &&
                        fs::equivalent(*program, code.on_disk, error) &&
                        !read_bytes(*program).starts_with("#!");
  }
  return files;
}

// If code lies above its folder, as in ../lib, the archive needs as many folders above it too.
fs::path choose_folder(const std::vector<AlgorithmRow>& algorithms, const fs::path& folder) {
  std::ptrdiff_t depth = 0;
  for (const AlgorithmRow& row : algorithms) {
    if (!row.is_external()) continue;
    for (const CodeFile& file : files_of(row, folder)) {
      if (!file.is_installed) depth = std::max(depth, std::ranges::count(file.path, ".."));
    }
  }
  fs::path names;
  for (fs::path above = folder; depth > 0; --depth, above = above.parent_path())
    names = (above.has_filename() ? above.filename() : "folder") / names;
  return names.empty() ? "." : ("code" / names).parent_path();
}

const CodeRow* stored_text(const Results& study, const std::string& revision,
                           const fs::path& path) {
  const auto found = std::ranges::find_if(study.code, [&](const CodeRow& file) {
    return file.revision == revision && file.path == path && std::ssize(file.text) == file.bytes;
  });
  return found == study.code.end() ? nullptr : &*found;
}

class CodePacker {
 public:
  explicit CodePacker(Packing& packing)
      : packing_(packing), folder_(real_folder(packing.config.folder)) {}

  void pack() {
    packing_.folder = choose_folder(packing_.study.algorithms, folder_);
    if (packing_.folder != ".") {
      remark(
          "some code lies outside the folder in which it runs, and is under code/. If it was found "
          "through PYTHONPATH or an absolute path, those have to be set anew");
    }
    packing_.has_new_paths |=
        packing_.folder != "." || packing_.config.folder != packing_.config.path.parent_path();
    std::map<std::string, std::string> packed_sources;
    for (AlgorithmRow& row : packing_.study.algorithms) {
      if (!row.is_external()) {
        if (is_seeded(row) && !is_built_in(row.name))
          remark(row.name + " is compiled into a program of its own, which isn't in the archive");
        continue;
      }
      // The members of a sweep share their code.
      const auto [entry, is_new] = packed_sources.try_emplace(row.source + row.revision);
      if (is_new) entry->second = pack_files(row);
      row.source = entry->second;
      redirect(row);
    }
    copy_through_links();
    for (AlgorithmTable& table : packing_.config.tables) {
      if (!table.external) continue;
      const std::vector<std::string> patterns = packed_patterns(table);
      table.external = redirected(*table.external);
      table.external->files = patterns;
    }
    pack_earlier_revisions();
  }

 private:
  void remark(const std::string& sentence) { number_of(sentence, packing_.remarks); }

  /// Returns the row's source as it is in the archive.
  std::string pack_files(const AlgorithmRow& row) {
    std::vector<std::string> names;
    std::vector<std::string> places;
    std::vector<std::string> from_disk;
    for (const CodeFile& file : files_of(row, folder_)) {
      const fs::path name = (packing_.folder / file.path).lexically_normal();
      const CodeRow* stored = stored_text(packing_.study, row.revision, file.path);
      if (stored == nullptr) from_disk.push_back(file.on_disk);
      if (file.is_installed) {
        remark(fmt::format("{} needs the program {}, which isn't in the archive", row.group,
                           file.on_disk.string()));
      } else if (stored != nullptr) {
        packing_.archive.add(name, stored->text,
                             is_executable_file(file.on_disk) || stored->text.starts_with("#!"));
      } else {
        packing_.archive.copy(name, file.on_disk);
      }
      if (!file.is_installed) packed_[file.on_disk] = file.path;
      names.push_back(file.is_installed ? file.on_disk : name);
      places.push_back(file.is_installed ? file.on_disk : packing_.archive.place_of(name));
    }
    if (hash_files(places) != row.revision) {
      throw InputError(
          "the code of {} has changed since its runs, and the results don't hold the old text of "
          "{}. Restore it, or use `uflab run --redo`",
          in_quotes(row.group), listed(from_disk));
    }
    nlohmann::json source = nlohmann::json::parse(row.source);
    source["folder"] = packing_.folder.string();
    source["files"] = names;
    source.erase("former_revision");
    return source.dump();
  }

  /// Makes a word of a command, or a function's file, find the packed file that it found before.
  std::string relative(std::string word) {
    const std::string before = word;
    std::error_code error;
    if (const auto file = packed_.find(fs::weakly_canonical(folder_ / word, error));
        file != packed_.end() && fs::path(word).lexically_normal() != file->second)
      word = "./" + file->second.string();
    // The word may be a line for a shell.
    for (const auto& [on_disk, path] : packed_) {
      for (std::size_t at = 0; (at = word.find(' ' + on_disk.string(), at)) != std::string::npos;)
        word.replace(++at, on_disk.native().size(), "./" + path.string());
    }
    packing_.has_new_paths |= word != before;
    return word;
  }

  std::shared_ptr<ExternalAlgorithm> redirected(ExternalAlgorithm external) {
    const std::size_t colon = external.python.rfind(':');
    std::ranges::transform(external.command, external.command.begin(),
                           [&](const std::string& word) { return relative(word); });
    auto moved = std::make_shared<ExternalAlgorithm>(
        external.is_python() ? python_algorithm(relative(external.python.substr(0, colon)) +
                                                external.python.substr(colon))
                             : command_algorithm(external.command));
    return moved;
  }

  // The table's `code_files` stay if they match in the archive. Otherwise they list the packed
  // files.
  std::vector<std::string> packed_patterns(const AlgorithmTable& table) {
    const fs::path folder = packing_.archive.place_of(packing_.folder);
    fs::create_directories(folder);
    const auto matches = [&](const std::string& pattern) {
      return !pattern.starts_with('/') && !glob_matches(pattern, folder).empty();
    };
    if (std::ranges::all_of(table.external->files, matches)) return table.external->files;
    packing_.has_new_paths = true;
    const std::string label = expand_sweep(table, max_variants)[0].label;
    const auto row = std::ranges::find(packing_.study.algorithms, label, &AlgorithmRow::label);
    std::vector<std::string> patterns;
    const ExternalAlgorithm packed = read_external_algorithm(*row);
    for (const fs::path file : packed.files) {
      if (file.is_relative())
        patterns.push_back(glob_escaped(file.lexically_relative(packing_.folder)));
    }
    return patterns;
  }

  void redirect(AlgorithmRow& row) {
    const ExternalAlgorithm before = read_external_algorithm(row);
    const auto after = redirected(before);
    nlohmann::json source = nlohmann::json::parse(row.source);
    if (before.is_python()) {
      row.name.replace(row.name.find(before.python), before.python.size(), after->python);
      source["python"] = after->python;
    } else {
      row.name = after->algorithm.name;
      source["command"] = after->command;
    }
    row.source = source.dump();
  }

  // The code may reach a file through a symbolic link in its folder, which a zip file can't hold.
  void copy_through_links() {
    std::error_code error;
    for (const fs::directory_entry& link : fs::directory_iterator(folder_, error)) {
      if (!link.is_symlink(error)) continue;
      const fs::path target = fs::weakly_canonical(link, error);
      const fs::path name = packing_.folder / link.path().filename();
      for (const auto& [on_disk, path] : packed_) {
        const fs::path inside = on_disk.lexically_relative(target);
        if (leads_outside(inside)) continue;
        packing_.archive.copy(inside == "." ? name : name / inside,
                              packing_.archive.place_of(packing_.folder / path));
      }
    }
  }

  // With --accept-changed-code, some runs were made by other code than the latest.
  void pack_earlier_revisions() {
    const Results& study = packing_.study;
    std::map<std::pair<std::string, std::string>, std::int64_t> runs;
    for (const RunRow& run : study.records.runs) {
      const AlgorithmRow& row = study.algorithms[run.algorithm];
      if (row.is_external() && study.revisions[run.revision] != row.revision)
        ++runs[{row.group, study.revisions[run.revision]}];
    }
    for (const auto& [key, count] : runs) {
      const auto& [group, revision] = key;
      const fs::path folder = fs::path("earlier-code") / revision;
      bool is_whole = std::ranges::count(study.code, revision, &CodeRow::revision) > 0;
      for (const CodeRow& file : study.code) {
        if (file.revision != revision) continue;
        if (std::ssize(file.text) == file.bytes) {
          packing_.archive.add(folder / packing_.folder / file.path, file.text);
        } else {
          is_whole = false;
        }
      }
      remark(fmt::format("earlier code made {} of {}; {} in {}", counted(count, "run"), group,
                         is_whole ? "it is" : "the results hold only part of it or none, which is",
                         folder.string()));
    }
  }

  Packing& packing_;
  /// Where the code runs on this computer.
  fs::path folder_;
  /// For each packed file on disk, its path from the folder.
  std::map<fs::path, fs::path> packed_;
};

}  // namespace

void pack_code(Packing& packing) { CodePacker(packing).pack(); }

}  // namespace uflab
