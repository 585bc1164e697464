#pragma once

#include <string>
#include <vector>

#include "io/formats/draft.hpp"

namespace uflab {

/// Notices for a matrix's sites and customers whose numbers are unlike the rest, and so may be
/// something else. The two words say whether a site, and a customer, is a "row" or a "column".
std::vector<std::string> odd_lines(const Draft& draft, const char* site_word,
                                   const char* customer_word);

}  // namespace uflab
