#include "harness/user_code/revision.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <utility>

#include <nlohmann/json.hpp>

#include "results/store/conflict.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

// How much of an algorithm's text goes into the results.
constexpr std::size_t most_stored_bytes = 2'000'000;
constexpr std::size_t most_stored_bytes_of_file = 250'000;

std::uint64_t hash_of(const std::string& bytes) { return XXH64(bytes.data(), bytes.size(), 0); }

std::vector<std::uint64_t> hashes_of(const std::vector<std::string>& files) {
  std::vector<std::uint64_t> hashes;
  hashes.reserve(files.size());
  for (const std::string& file : files) hashes.push_back(hash_of(read_bytes(file)));
  return hashes;
}

std::string revision_of(std::vector<std::uint64_t> hashes) {
  std::ranges::sort(hashes);
  std::uint64_t all = 0;
  for (const std::uint64_t hash : hashes) all = XXH64(&hash, sizeof(hash), all);
  return fmt::format("{:016x}", all);
}

// A results file could also name a pipe or a device, which has no end.
bool is_readable_file(const fs::path& file) {
  std::error_code error;
  return fs::is_regular_file(file, error) && std::ifstream(file).is_open();
}

bool has_same_code(const AlgorithmRow& planned, const AlgorithmRow& stored,
                   bool may_have_more) try {
  const ExternalAlgorithm now = read_external_algorithm(planned);
  const std::vector<std::string> files = present_files(stored, now.folder);
  std::vector<std::string> dropped;
  std::ranges::set_difference(files, now.files, std::back_inserter(dropped));
  // The program that the command starts is still in use, whether or not it counts.
  if (!now.is_python()) {
    if (const std::optional<fs::path> program = find_program(now.command[0], now.folder))
      std::erase(dropped, fs::weakly_canonical(*program).string());
  }
  // uflab 0.2 took some files of installed packages for the user's.
  std::erase_if(dropped, [](const std::string& file) {
    return file.find("/site-packages/") != std::string::npos ||
           file.find("/dist-packages/") != std::string::npos;
  });
  // If one file has gone and another has come, the second may have taken the first one's place.
  const bool has_more = !std::ranges::includes(files, now.files);
  if ((has_more && !(may_have_more && dropped.empty())) || hash_files(files) != stored.revision)
    return false;
  if (dropped.empty()) return true;
  warn_once(
      fmt::format("the code of {} is unchanged, but from now on a change in {} won't be "
                  "noticed. Name what is yours in code_files",
                  in_quotes(planned.group), listed(dropped)));
  return true;
} catch (const InputError&) {
  return false;
}

}  // namespace

std::string hash_files(const std::vector<std::string>& files) {
  return revision_of(hashes_of(files));
}

std::string present_path(const fs::path& file, const fs::path& old_folder, const fs::path& folder) {
  const fs::path relative = file.lexically_relative(old_folder);
  if (relative.empty()) return file;
  std::error_code error;
  const fs::path moved = fs::weakly_canonical(folder / relative, error);
  return relative.string().starts_with("../") && !fs::exists(moved, error) ? file : moved;
}

void read_code(ExternalAlgorithm& external) {
  std::vector<std::uint64_t> hashes;
  std::size_t room = most_stored_bytes;
  for (const std::string& file : external.files) {
    std::string bytes = read_bytes(file);
    hashes.push_back(hash_of(bytes));
    CodeRow& row = external.code.emplace_back(
        CodeRow{"", fs::path(file).lexically_relative(external.folder), std::ssize(bytes)});
    if (bytes.size() > std::min(room, most_stored_bytes_of_file) ||
        bytes.find('\0') != std::string::npos)
      continue;
    room -= bytes.size();
    row.text = std::move(bytes);
  }
  external.algorithm.revision = revision_of(hashes);
  for (CodeRow& row : external.code) row.revision = external.algorithm.revision;
}

std::vector<std::string> present_files(const AlgorithmRow& stored, const fs::path& folder) {
  const ExternalAlgorithm before = read_external_algorithm(stored);
  std::vector<std::string> files;
  files.reserve(before.files.size());
  for (const std::string& file : before.files)
    files.push_back(present_path(file, before.folder, real_folder(folder)));
  std::ranges::sort(files);
  return files;
}

CodeState compare_code(const AlgorithmRow& stored, const AlgorithmRow& planned) {
  // The members of a sweep all ask the same.
  static std::map<std::string, CodeState> states;
  const auto [entry, is_new] =
      states.try_emplace(stored.source + stored.revision + planned.source, CodeState::absent);
  if (!is_new) return entry->second;
  const ExternalAlgorithm now = read_external_algorithm(planned);
  const std::vector<std::string> files = present_files(stored, now.folder);
  if (!std::ranges::all_of(files, is_readable_file)) return CodeState::absent;
  const std::vector<std::uint64_t> hashes = hashes_of(files);
  bool is_same = revision_of(hashes) == stored.revision;
  // `code_files` may have come to name other files, as it does after each edit in a notebook.
  for (const std::string& pattern : now.files) {
    for (const fs::path& file : glob_matches(pattern, real_folder(now.folder)))
      is_same &=
          !is_readable_file(file) || std::ranges::count(hashes, hash_of(read_bytes(file))) > 0;
  }
  return entry->second = is_same ? CodeState::unchanged : CodeState::changed;
}

void note_if_same_code(AlgorithmRow& planned, const AlgorithmRow& stored, bool is_of_uflab_0_2) {
  if (!planned.is_external() || !stored.is_external()) return;
  // The members of a sweep all ask the same.
  static std::map<std::string, bool> answers;
  const auto [answer, is_new] =
      answers.try_emplace(planned.source + stored.source + stored.revision);
  if (is_new)
    answer->second = former_revision(stored) == planned.revision ||
                     has_same_code(planned, stored, is_of_uflab_0_2);
  if (!answer->second) return;
  nlohmann::json source = nlohmann::json::parse(planned.source);
  source["former_revision"] = stored.revision;
  planned.source = source.dump();
}

void require_same_revision(const ExternalAlgorithm& external, const std::set<std::string>& loaded) {
  using Times = std::map<std::string, fs::file_time_type>;
  // A program may be large, so a thread reads it again only if it has been touched.
  thread_local std::map<std::string, Times> checked;
  Times& checked_times = checked[external.algorithm.revision];
  const auto time_of = [](const std::string& file) {
    std::error_code error;
    return fs::last_write_time(file, error);
  };
  const auto is_untouched = [&](const std::string& file) {
    return loaded.contains(file) ||
           (checked_times.contains(file) && checked_times.at(file) == time_of(file));
  };
  if (std::ranges::all_of(external.files, is_untouched)) return;
  Times times;
  for (const std::string& file : external.files) times[file] = time_of(file);
  if (hash_files(external.files) != external.algorithm.revision) {
    throw std::runtime_error("its code has changed since the job started: " +
                             join(external.files, ", "));
  }
  checked_times = std::move(times);
}

}  // namespace uflab
