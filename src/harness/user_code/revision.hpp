#pragma once

// The revision of a user's code is a hash of what its files hold, and not of their names or order.

#include "harness/user_code/external.hpp"

namespace uflab {

/// The revision of these files. Throws InputError.
std::string hash_files(const std::vector<std::string>& files);

/// Where a stored file is, now that its study may have moved. One outside the study's folder may
/// have moved with it or stayed.
std::string present_path(const std::filesystem::path& file, const std::filesystem::path& old_folder,
                         const std::filesystem::path& folder);

/// Reads the algorithm's `files`, and sets its revision and its `code`. Throws InputError.
void read_code(ExternalAlgorithm& external);

/// Throws if the files have been edited since their revision was taken. An edit of nothing but
/// `loaded` files doesn't matter, because those won't be read again.
void require_same_revision(const ExternalAlgorithm& external,
                           const std::set<std::string>& loaded = {});

/// Where the files of a stored algorithm are, now that its code runs in `folder`.
std::vector<std::string> present_files(const AlgorithmRow& stored,
                                       const std::filesystem::path& folder);

enum class CodeState : std::uint8_t { unchanged, changed, absent };

/// Compares a stored algorithm's code with what is on disk, without running any. `planned` is from
/// a configuration that has only been parsed.
CodeState compare_code(const AlgorithmRow& stored, const AlgorithmRow& planned);

/// A stored revision may cover other files than count now. If all of those are unchanged, this
/// makes it the planned row's `former_revision`. A file that is new among them counts as a change,
/// unless the row is from uflab 0.2, which had other rules, and none of its files has dropped out.
void note_if_same_code(AlgorithmRow& planned, const AlgorithmRow& stored, bool is_of_uflab_0_2);

}  // namespace uflab
