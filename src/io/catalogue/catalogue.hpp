#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace uflab {

/// A public instance with a published value.
struct KnownInstance {
  std::string_view name;
  /// 0 where we haven't seen the file.
  std::uint64_t fingerprint;
  double value;
  bool optimal;
};

/// The part of the catalogue that has a count. One from TSPLIB has a name such as "fl1400 p=5".
std::span<const KnownInstance> p_median_catalogue();

/// Null if no public instance has these numbers.
const KnownInstance* find_by_fingerprint(std::uint64_t fingerprint);

/// Null if the catalogue has no such name, in any letter case.
const KnownInstance* find_known_instance(std::string_view name);

struct Suite {
  std::string name;
  std::string description;
  /// Its instances' names. If empty: every instance in a folder with the suite's name.
  std::vector<std::string> members;
  /// Where `downloads` are. Empty for a generated suite.
  std::string address;
  std::vector<std::string> downloads;
};

const std::vector<Suite>& suites();

/// Null if there is no such suite, in any letter case.
const Suite* find_suite(std::string_view name);

/// Null for the instances from TSPLIB.
const Suite* suite_of(const KnownInstance& known);

}  // namespace uflab
