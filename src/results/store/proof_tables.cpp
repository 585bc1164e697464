#include "results/store/proof_tables.hpp"

#include <iterator>

#include "results/store/columns_io.hpp"

namespace uflab {
namespace {

// Writes how long each row's list is, and returns the lists one after another.
template <typename Row, typename Item>
std::vector<Item> flatten(hdf5::Writer& file, const std::string& count_column,
                          const std::vector<Row>& rows, std::vector<Item> Row::*list) {
  std::vector<std::int64_t> counts;
  std::vector<Item> items;
  for (const Row& row : rows) {
    counts.push_back(std::ssize(row.*list));
    items.insert(items.end(), (row.*list).begin(), (row.*list).end());
  }
  file.column(count_column, counts);
  return items;
}

template <typename Row, typename Item>
void deal_out(const hdf5::Reader& file, const std::string& count_column, std::vector<Item> items,
              std::vector<Row>& rows, std::vector<Item> Row::*list) {
  const auto require = [&](bool holds) {
    if (!holds) throw hdf5::Error(count_column + " doesn't fit its tables");
  };
  const std::vector<std::int64_t> counts = file.column<std::int64_t>(count_column);
  require(counts.size() == rows.size());
  auto next = std::make_move_iterator(items.begin());
  const auto end = std::make_move_iterator(items.end());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    require(counts[row] >= 0 && counts[row] <= end - next);
    (rows[row].*list).assign(next, next + counts[row]);
    next += counts[row];
  }
  require(next == end);
}

}  // namespace

void write_proofs(hdf5::Writer& file, const std::vector<ProofRow>& proofs) {
  write_table(file, "/proofs/", proofs);
  file.column("/proof_solutions/site",
              flatten(file, "/proofs/open_count", proofs, &ProofRow::open_sites));
  const auto subtrees = flatten(file, "/proofs/subtree_count", proofs, &ProofRow::subtrees);
  write_table(file, "/subtrees/", subtrees);
  file.column("/decisions/site",
              flatten(file, "/subtrees/decision_count", subtrees, &SubtreeRow::decisions));
}

std::vector<ProofRow> read_proofs(const hdf5::Reader& file) {
  auto subtrees = read_table<SubtreeRow>(file, "/subtrees/");
  deal_out(file, "/subtrees/decision_count", file.column<std::int32_t>("/decisions/site"), subtrees,
           &SubtreeRow::decisions);
  auto proofs = read_table<ProofRow>(file, "/proofs/");
  deal_out(file, "/proofs/subtree_count", std::move(subtrees), proofs, &ProofRow::subtrees);
  deal_out(file, "/proofs/open_count", file.column<std::int32_t>("/proof_solutions/site"), proofs,
           &ProofRow::open_sites);
  return proofs;
}

}  // namespace uflab
